"""Regional dikes: the appendices of STOWA 2015-15, cited as "App.".

Each mechanism has a folder, with its verdict in `assess`. The modules beside them serve several.
"""
