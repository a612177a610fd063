"""The page that `--html` writes.

`recorder` cuts a run into stretches that each stand alone, and `packing` compresses them. `data`
keeps as many as fit, and `document` puts them in one file with the scripts and styles.
"""
