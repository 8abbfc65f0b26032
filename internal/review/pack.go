package review

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/mortality"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/study/catalog"
	"example.org/graunt/internal/notebook/headless"
	"example.org/graunt/internal/notebook/ipynb"
	"example.org/graunt/internal/safefile"
	"example.org/graunt/internal/version"
	"example.org/graunt/report"
)

// Source is a supplement that has been computed.
type Source struct {
	Kind     Kind
	Study    string
	Template report.Template
	Set      *exhibit.Set
	Built    *report.Report
	Options  report.Options
	// ShowsCode and DataDir are for a notebook, whose path is the template's name.
	ShowsCode bool
	DataDir   string
	// WithInputs is nil to leave them out only if they are confidential.
	WithInputs *bool
}

// Packed is a bundle, and what its author should know of it.
type Packed struct {
	Content []byte
	Notes   []string
}

// packer gathers a bundle.
type packer struct {
	Source
	bundle *Bundle
	// renamed has a name within the bundle for each input whose own leads out of its folder.
	renamed map[string]string
	notes   []string
}

// Pack makes the bundle of a supplement.
func Pack(ctx context.Context, s Source) (Packed, error) {
	b := &Bundle{members: map[string][]byte{}}
	b.index = index{Format: Format, Graunt: version.Number, Kind: s.Kind, Study: s.Study, ShowsCode: s.ShowsCode,
		IsSimulated: s.Set.Stamp != "", Inputs: []Input{}}
	p := &packer{Source: s, bundle: b, renamed: map[string]string{}}
	add := p.addStudy
	if s.Kind == Notebook {
		add = p.addNotebook
	}
	isConfidential, err := add()
	if err == nil {
		err = p.addOwnFiles()
	}
	if err == nil && len(p.renamed) > 0 {
		// The results name their inputs, so they are made again under the names that the bundle has.
		p.Built, err = b.compute(ctx, Again{MayRunCode: true, Options: s.Options, DataDir: s.DataDir}, nil)
	}
	if err != nil {
		return Packed{}, err
	}
	if s.WithInputs == nil && isConfidential || s.WithInputs != nil && !*s.WithInputs {
		p.leaveInputsOut()
	}
	for _, f := range p.Built.Files() {
		b.members[resultsDir+f.Name] = f.Content
	}
	b.members[readmeName] = []byte(b.readme())
	content, err := b.Bytes()
	return Packed{content, append(p.contents(), p.notes...)}, err
}

func (p *packer) addStudy() (isConfidential bool, err error) {
	for _, s := range p.Set.Sources {
		if err := p.addInput(s.Name, p.Set.PathOf(s.Name), s.SHA256); err != nil {
			return false, err
		}
	}
	def, err := catalog.OfProject(p.Study)
	if err != nil {
		return false, err
	}
	p.bundle.members[sourceDir+study.ConfigurationFile] = []byte(p.withNewNames(def.Head() + p.Set.Configuration))
	p.bundle.members[sourceDir+templateName] = []byte(p.Template.Source)
	return p.Set.IsConfidential != nil && p.Set.IsConfidential(), nil
}

// withNewNames rewrites a configuration. Its comments stay out of the way, since they may name anything.
func (p *packer) withNewNames(configuration string) string {
	for was, is := range p.renamed {
		configuration = strings.ReplaceAll(configuration, "'"+was+"'", "'"+is+"'")
		configuration = strings.ReplaceAll(configuration, fmt.Sprintf("%q", was), fmt.Sprintf("%q", is))
	}
	return configuration
}

// addInput reads a file again, which must be as it was. A hash may be only its start.
func (p *packer) addInput(name, from, sum string) error {
	if from == "-" {
		return fmt.Errorf("a bundle needs its input as a file, and not from standard input")
	}
	content, err := safefile.Read(from, maxTotal)
	if err != nil {
		return err
	}
	if !strings.HasPrefix(hash(content), sum) {
		return fmt.Errorf("%s has changed since it was read; run the report again", from)
	}
	own := name
	isTaken := func(name string) bool {
		_, ok := p.bundle.members[sourceDir+name]
		return ok || name == templateName || name == study.ConfigurationFile
	}
	for n := 1; !isSafe(own) || isTaken(own); n++ {
		base := strings.NewReplacer(":", "-", "\\", "-").Replace(filepath.Base(name))
		own = path.Join(fmt.Sprint("inputs-", n), base)
		if n == 1 {
			own = path.Join("inputs", base)
		}
		p.renamed[name] = own
	}
	p.bundle.members[sourceDir+own] = content
	p.bundle.Inputs = append(p.bundle.Inputs, Input{own, hash(content), true})
	return nil
}

// addOwnFiles adds the pictures, tables, font and references that the template names.
func (p *packer) addOwnFiles() error {
	for _, name := range p.Built.OwnFiles() {
		content, err := safefile.Read(filepath.Join(p.Template.Folder, filepath.FromSlash(name)), maxMember)
		if err != nil {
			return err
		}
		p.bundle.members[sourceDir+name] = content
	}
	return nil
}

// addNotebook adds it without its stored outputs, which may show anything of the author's machine.
func (p *packer) addNotebook() (isConfidential bool, err error) {
	if _, err := headless.Open(p.Template.Name); err != nil {
		return false, err
	}
	content, err := os.ReadFile(p.Template.Name)
	if err == nil {
		content, err = ipynb.Rewrite(content, "", func(source string) string { return source })
	}
	if err != nil {
		return false, err
	}
	p.bundle.Notebook = filepath.Base(p.Template.Name)
	p.bundle.members[sourceDir+p.bundle.Notebook] = content
	configuration, _ := os.ReadFile(filepath.Join(p.Template.Folder, study.ConfigurationFile)) // most have none
	for _, s := range p.Set.Sources {
		if s.Name == p.bundle.Notebook {
			continue
		}
		name, from := p.locate(s, string(configuration))
		if from == "" {
			return false, fmt.Errorf("the notebook read %s, which is neither in its folder nor in the data folder; "+
				"move it there, and name it by a relative path", s.Name)
		}
		if err := p.addInput(name, from, s.SHA256); err != nil {
			return false, err
		}
		isConfidential = isConfidential || mortality.Open(from).IsLineList()
	}
	if configuration != nil {
		p.bundle.members[sourceDir+study.ConfigurationFile] = []byte(p.withNewNames(string(configuration)))
	}
	return isConfidential, nil
}

// locate finds an input of a notebook, of which only the last part of the name and the hash are known.
func (p *packer) locate(s exhibit.Source, configuration string) (name, from string) {
	isIt := func(path string) bool {
		if filepath.Base(path) != s.Name {
			return false
		}
		content, err := safefile.Read(path, maxTotal)
		return err == nil && strings.HasPrefix(hash(content), s.SHA256)
	}
	for _, quoted := range strings.FieldsFunc(configuration, func(r rune) bool { return r == '\'' || r == '"' }) {
		for _, path := range []string{filepath.Join(p.Template.Folder, quoted), quoted} {
			if isIt(path) {
				return quoted, path
			}
		}
	}
	for _, dir := range slices.DeleteFunc([]string{p.Template.Folder, p.DataDir}, func(dir string) bool {
		return dir == ""
	}) {
		_ = fs.WalkDir(os.DirFS(dir), ".", func(within string, _ fs.DirEntry,
			_ error) error { // it skips what it cannot read
			if path := filepath.Join(dir, within); from == "" && isIt(path) {
				name, from = within, path
				return fs.SkipAll
			}
			return nil
		})
	}
	return name, from
}

func (p *packer) leaveInputsOut() {
	for i, input := range p.bundle.Inputs {
		delete(p.bundle.members, sourceDir+input.Name)
		p.bundle.Inputs[i].IsIncluded = false
	}
	if p.WithInputs == nil {
		p.notes = append(p.notes, "The data are left out, since they have small counts or a row for each death; "+
			"--bundle-inputs puts them in.")
	}
}

// contents says what went in.
func (p *packer) contents() []string {
	var included, leftOut, others []string
	for _, input := range p.bundle.Inputs {
		if input.IsIncluded {
			included = append(included, input.Name)
		} else {
			leftOut = append(leftOut, input.Name)
		}
	}
	for _, f := range p.bundle.under(sourceDir) {
		if !slices.Contains(included, f.Name) {
			others = append(others, f.Name)
		}
	}
	const few = 8
	lines := []string{fmt.Sprintf("The bundle has %s, and %d files of results.", analysis.FirstFew(others, few),
		len(p.bundle.under(resultsDir)))}
	if included != nil {
		lines = append(lines, "It has the data too: "+analysis.FirstFew(included, few)+
			". If you may not share them, add --bundle-inputs=false.")
	}
	if leftOut != nil {
		lines = append(lines, "Of the data it has only the hashes: "+analysis.FirstFew(leftOut, few)+".")
	}
	return lines
}

func (b *Bundle) readme() string {
	var text strings.Builder
	fmt.Fprintf(&text, `This bundle has a supplement, and what is needed to compute it again. Graunt %s made it.

To read it you need no special program:

  results/supplement.*   The document.
  results/tables/        Each table's numbers, unrounded, as CSV. An empty cell is missing or suppressed, and never zero.
  results/figures/       Each figure as SVG, and the numbers that it draws.
  source/                The choices, the text, and any data that the authors could share.

To check it, install Graunt, and run:

  graunt rerun bundle.zip                     Computes everything again, and says whether the results hold.
  graunt verify bundle.zip manuscript.docx    Compares a manuscript's numbers with the results.
`, b.Graunt)
	if b.Kind == Notebook {
		fmt.Fprintf(&text, "\nsource/%s is a program. Read it first, and then add --run-code to the first command.\n",
			b.Notebook)
	}
	if b.IsSimulated {
		text.WriteString("\nThe data are simulated.\n")
	}
	if len(b.Inputs) > 0 {
		text.WriteString("\nThe data, with their SHA-256 hashes. Give your own copy of any that is left out with " +
			"--input FILE.\n\n")
	}
	for _, input := range b.Inputs {
		fmt.Fprintf(&text, "  %s  %s%s\n", input.SHA256, input.Name,
			map[bool]string{false: " (left out)"}[input.IsIncluded])
	}
	return text.String()
}
