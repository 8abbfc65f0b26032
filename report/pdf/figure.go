package pdf

import (
	"io"
	"time"

	"codeberg.org/go-pdf/fpdf"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/vector"
)

// WriteFigure writes a PDF of one page that is the figure's own size, without its caption.
func WriteFigure(w io.Writer, figure *exhibit.Figure) error {
	const margin = 6
	width, height := figure.Size()
	f, size := newFile(figure.Title, time.Time{}), fpdf.SizeType{Wd: float64(width) + 2*margin, Ht: float64(height) + 2*margin}
	newPen(f).drawSheet("P", size, vector.Moved(setFigure(figure, float64(width), float64(height)).marks, 1, margin, margin))
	return f.Output(w)
}
