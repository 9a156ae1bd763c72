"""Commands with many options. Each module's function `command` becomes the command of the module's name."""
