"""Regional dikes: the appendices of STOWA 2015-15, cited as "App."."""
