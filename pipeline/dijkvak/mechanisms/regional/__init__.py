"""Regional dikes: the appendices of STOWA 2015-15, cited as "App.".

Each mechanism has a folder, with its declaration in `mechanism`.
The modules beside these folders serve several mechanisms.
"""
