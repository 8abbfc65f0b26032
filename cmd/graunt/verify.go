package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/study/catalog"
	"example.org/graunt/analysis/verify"
	"example.org/graunt/internal/parallel"
	"example.org/graunt/internal/review"
	"example.org/graunt/internal/suggest"
)

// printedFolder holds a manuscript's tables, in a project.
const printedFolder = "printed"

type verifyFlags struct {
	data               string
	format             outputFormat
	verdicts, exhibits []string
	columns            roleFlags
	tolerance          float64
	manuscripts        []string
}

func verifyCommand() *cobra.Command {
	var flags verifyFlags
	cmd := &cobra.Command{
		Use:   "verify [STUDY… | DIR | BUNDLE] [MANUSCRIPT…]",
		Short: "Say which of a paper's or a manuscript's printed numbers can be recomputed",
		Long: "Verify gives each printed number a verdict: reproduced, close, consistent, differs, " +
			"conflict or no-data.\n" +
			"The table is a scoreboard; csv and json list every number with its reason, " +
			"and so does the table with --verdict.\n" +
			"For a study, the exit status is 1 only for a difference that is not on record for the pinned data. " +
			"For a project,\n" +
			"an output folder or a bundle, with a manuscript named after it or in DIR/printed, it is 1 if a number " +
			"differs or is in conflict.",
		Example: "  graunt verify --data data\n" +
			"  graunt verify cmor --verdict conflict,differs --exhibit S10\n" +
			"  graunt verify bundle.zip manuscript.docx",
		ValidArgsFunction: cobra.FixedCompletions(catalog.Names(), cobra.ShellCompDirectiveFilterDirs),
		RunE:              action(flags.run),
	}
	addDataFlag(cmd, &flags.data)
	flags.format.addTo(cmd)
	flags.columns.addTo(cmd)
	cmd.Flags().StringSliceVar(&flags.verdicts, "verdict", nil, "list only the numbers with these `verdicts`")
	cmd.Flags().StringSliceVar(&flags.exhibits, "exhibit", nil,
		"keep only these `exhibits`, such as S3, table:1, figure:2 or text")
	cmd.Flags().Float64Var(&flags.tolerance, "tolerance", 0,
		"for a manuscript, the `percent` beyond rounding that revised data may explain")
	return cmd
}

// verified are the findings of a study or a project.
type verified struct {
	verify.Named
	isProject bool
	notes     []string
}

// isWrong reports a finding that makes the command fail.
func (v verified) isWrong(f verify.Finding) bool {
	if v.isProject {
		return f.Verdict == verify.Differs || f.Verdict == verify.Conflict
	}
	return f.IsNew
}

func (f *verifyFlags) validate(names []string) error {
	var known []string
	for _, v := range verify.Verdicts() {
		known = append(known, string(v))
	}
	for _, name := range f.verdicts {
		if !slices.Contains(known, name) {
			return fmt.Errorf("there is no verdict %q; %s", name, suggest.Hint(name, known))
		}
	}
	if !(f.tolerance >= 0 && f.tolerance <= 100) {
		return errors.New("--tolerance is a percentage, from 0 to 100")
	}
	if (f.tolerance > 0 || len(f.columns) > 0) && !slices.ContainsFunc(names, hasResults) {
		return errors.New("--tolerance and --column are for a project; a paper has its own")
	}
	_, err := catalog.Select(slices.DeleteFunc(slices.Clone(names), hasResults)...)
	return err
}

func (f *verifyFlags) ofStudy(name string) (verified, error) {
	v := verified{Named: verify.Named{Name: name}}
	studies, err := catalog.Select(name)
	if err != nil {
		return v, err
	}
	data := studies[0].FindData(f.data)
	if !data.HasFolder() {
		v.notes = []string{"without real data, printed numbers are mostly checked against one another only; " +
			"`graunt data fetch` gets the data."}
	}
	v.Findings, err = studies[0].Verify(data)
	return v, err
}

// hasResults reports a project, a bundle, or a folder that report wrote.
func hasResults(arg string) bool { return isProject(arg) || review.IsRun(arg) }

func (f *verifyFlags) resultsOf(path string) (*exhibit.Set, error) {
	if _, err := os.Stat(filepath.Join(path, study.ConfigurationFile)); err == nil || !review.IsRun(path) {
		_, set, err := buildProject(path, f.data, progress{})
		return set, err
	}
	run, err := review.OpenRun(path)
	if err != nil {
		return nil, err
	}
	return run.Set, nil
}

// manuscriptsOf returns those that were named, or else those in the folder printed, which lies beside a bundle.
func (f *verifyFlags) manuscriptsOf(dir string) (paths []string, err error) {
	if f.manuscripts != nil {
		return f.manuscripts, nil
	}
	if isFileName(dir) {
		dir = filepath.Dir(dir)
	}
	folder := filepath.Join(dir, printedFolder)
	entries, _ := os.ReadDir(folder) // the next error says what to do
	for _, entry := range entries {
		// Systems and editors leave hidden files and locks.
		if !entry.IsDir() && !strings.ContainsAny(entry.Name()[:1], ".~") {
			paths = append(paths, filepath.Join(folder, entry.Name()))
		}
	}
	if len(paths) == 0 {
		return nil, fmt.Errorf("there are no tables to verify; name the manuscript after it, or put it in %s, "+
			"as CSV, xlsx, docx, XML or HTML", folder)
	}
	return paths, nil
}

func (f *verifyFlags) ofProject(dir string) (verified, error) {
	v := verified{Named: verify.Named{Name: filepath.Base(dir)}, isProject: true}
	set, err := f.resultsOf(dir)
	if err != nil {
		return v, err
	}
	paths, err := f.manuscriptsOf(dir)
	if err != nil {
		return v, err
	}
	audited, err := f.columns.audit(paths...)
	if err != nil {
		return v, err
	}
	tolerance := verify.None("the data and the method should be the manuscript's own")
	if f.tolerance > 0 {
		tolerance = verify.Relative(f.tolerance, "it was given")
	}
	paper, notes := audited.Paper(set, tolerance)
	if v.notes = notes; set.Stamp != "" {
		v.notes = append(v.notes,
			"the project runs on demonstration data; name the manuscript's data in its "+study.ConfigurationFile+".")
	}
	v.Findings, err = paper.Compare(set, true)
	if err == nil && !slices.ContainsFunc(v.Findings, func(f verify.Finding) bool { return !math.IsNaN(f.Computed) }) {
		err = errors.New("no printed number could be matched with a computed one; " +
			"label the rows as `graunt report` does, and settle the headers with --column")
	}
	return v, err
}

func (f *verifyFlags) run(cmd *cobra.Command, args []string) error {
	var names []string
	for _, arg := range args {
		if info, err := os.Stat(arg); err == nil && !info.IsDir() && isFileName(arg) && !review.IsRun(arg) {
			f.manuscripts = append(f.manuscripts, arg)
		} else {
			names = append(names, arg)
		}
	}
	if f.manuscripts != nil && !slices.ContainsFunc(names, hasResults) {
		return usage(errors.New("name a bundle, an output folder or a project to compare the manuscript with; " +
			"graunt audit checks it against itself"))
	}
	if err := f.validate(names); err != nil {
		return usage(err)
	}
	areGiven := len(names) > 0
	if !areGiven {
		names = catalog.Names()
	}
	results, failures := make([]verified, len(names)), make([]error, len(names))
	parallel.Each(len(names), func(i int) {
		of := f.ofStudy
		if areGiven && hasResults(names[i]) {
			of = f.ofProject
		}
		results[i], failures[i] = of(names[i])
		if failures[i] != nil {
			failures[i] = fmt.Errorf("%s: %w", names[i], failures[i])
		}
	})
	failed := errors.Join(failures...)
	if err := f.knownExhibits(results); err != nil && failed == nil {
		return usage(err)
	}
	return errors.Join(f.format.print(cmd, f.tableOf(results)), failed, f.reportWrong(cmd, results))
}

// isOf takes S3, Table S3 and table:S3 alike.
func isOf(f verify.Finding, exhibit string) bool {
	_, id, _ := strings.Cut(f.Exhibit, ":")
	return strings.EqualFold(exhibit, id) || strings.EqualFold(exhibit, f.Exhibit) ||
		strings.EqualFold(strings.Replace(exhibit, " ", ":", 1), f.Exhibit)
}

func (f *verifyFlags) knownExhibits(results []verified) error {
	var all verify.Findings
	var known []string
	for _, r := range results {
		all = append(all, r.Findings...)
		for _, part := range r.ByExhibit() {
			known = append(known, part.Findings[0].Exhibit)
		}
	}
	for _, name := range f.exhibits {
		if !slices.ContainsFunc(all, func(f verify.Finding) bool { return isOf(f, name) }) {
			slices.Sort(known)
			return fmt.Errorf("no printed number is of the exhibit %q; %s",
				name, suggest.Hint(name, slices.Compact(known)))
		}
	}
	return nil
}

func (f *verifyFlags) keeps(finding verify.Finding) bool {
	return (len(f.verdicts) == 0 || slices.Contains(f.verdicts, string(finding.Verdict))) &&
		(len(f.exhibits) == 0 || slices.ContainsFunc(f.exhibits, func(name string) bool { return isOf(finding, name) }))
}

func (f *verifyFlags) tableOf(results []verified) *exhibit.Table {
	var kept []verify.Named
	var notes []string
	for _, r := range results {
		kept = append(kept, verify.Named{Name: r.Name, Findings: r.Where(f.keeps)})
		notes = append(notes, r.notes...)
	}
	var table *exhibit.Table
	switch {
	case f.format != "table" || len(f.verdicts) > 0:
		table = verify.List(kept...)
	case len(kept) == 1:
		table = verify.Scoreboard("Exhibit", kept[0].ByExhibit()...)
	default:
		table = verify.Scoreboard("Study", kept...)
	}
	if table.ID == "agreement" {
		table.Notes = append(table.Notes,
			"consistent is no agreement; changed are the intervals of which only the printed or the "+
				"computed excludes zero. --verdict or --format csv lists the numbers, with their reasons.")
	}
	table.Notes = append(table.Notes, slices.Compact(notes)...)
	return table
}

// reportWrong names the numbers that make the command fail, whatever the filters keep.
func (f *verifyFlags) reportWrong(cmd *cobra.Command, results []verified) error {
	var wrong []verify.Named
	count := 0
	for _, r := range results {
		wrong = append(wrong, verify.Named{Name: r.Name, Findings: r.Where(r.isWrong)})
		count += len(wrong[len(wrong)-1].Findings)
	}
	if count == 0 {
		return nil
	}
	heading := "Not on record"
	failure := fmt.Errorf("%d numbers differ in a way that is not on record; "+
		"`graunt data check` says which input has changed", count)
	if slices.ContainsFunc(results, func(r verified) bool { return r.isProject }) {
		heading, failure = "Not as computed", fmt.Errorf("%d of the printed numbers differ, or are in conflict", count)
	}
	if f.format == "table" && len(f.verdicts) == 0 {
		if _, err := fmt.Fprint(cmd.OutOrStdout(), "\n"+heading+":\n"+verify.List(wrong...).Grid.Text()); err != nil {
			return err
		}
	}
	return failure
}
