package pdf

import (
	"io"
	"time"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/vector"
)

// WriteFigure writes a PDF of one page that is the figure's own size, without its caption.
func WriteFigure(w io.Writer, figure *exhibit.Figure) error {
	content, err := Figure(figure, &vector.Letters{})
	if err == nil {
		_, err = w.Write(content)
	}
	return err
}

// Figure is [WriteFigure] with a document's letters.
func Figure(figure *exhibit.Figure, letters *vector.Letters) ([]byte, error) {
	const margin = 6
	width, height := figure.Size()
	marks := setFigure(figure, width.Points(), height.Points()).marks
	pen := newPen(newFile(figure.Title, time.Time{}), letters)
	pen.drawPage(sheet{width.Points() + 2*margin, height.Points() + 2*margin}, vector.Moved(marks, 1, margin, margin))
	return pen.finish(nil)
}
