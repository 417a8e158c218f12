"""Bytes in and out: finding and decoding files, parsing them safely, and saving them whole."""

import os

PathLike = str | os.PathLike[str]
