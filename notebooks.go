package graunt

import "embed"

// Notebooks has notebooks/STUDY.ipynb. It has a file of its own, which a project's copy of the library leaves out.
//
//go:embed notebooks/*.ipynb notebooks/project/*.ipynb
var Notebooks embed.FS
