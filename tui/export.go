package tui

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs/analysis"
	"ghatfit/runs/report"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

// tabulator is a view whose numbers can be written to a file. Its table is nil while it has none.
type tabulator interface{ table() *report.Table }

// reportEnded brings what came of writing a report.
type reportEnded struct{ result tea.Msg }

func (a *app) exportBindings() []binding {
	brief := ""
	if a.tab == runsTab && slices.ContainsFunc(a.statuses, func(s state.Status) bool { return s.State.Finished() }) {
		brief = "report"
	}
	return []binding{
		bind("R", brief, "write the report of the marked fits, or of all, as HTML", a.writeReport),
		bind("D", "", "write the fit's draws as CSV", a.writeDraws),
		bind("T", "", "write the view's table as CSV", a.writeTable),
	}
}

func (a *app) writeReport() outcome {
	fits := slices.Clone(a.statuses)
	if len(a.marked) > 0 {
		fits = slices.DeleteFunc(fits, func(s state.Status) bool { return !a.marked[s.Path] })
	}
	switch {
	case len(fits) == 0:
		return outcome{message: noted{"there is no fit to report on"}}
	case a.reporting:
		return outcome{message: noted{"the report is being written"}}
	}
	a.reporting = true
	w := a.worker
	return outcome{work: func() tea.Msg {
		return reportEnded{save("ghatfit-report", ".html", "", func(file io.Writer) error {
			request := analysis.ProjectionRequest{Until: analysis.DefaultUntil, Paths: analysis.DefaultPaths}
			asked := analysis.Questions{Details: report.DefaultDetails}
			results, err := analysis.GatherResults(w.ctx, w.threads, fits, request, asked)
			if err != nil {
				return err
			}
			return report.Write(file, report.ContentsOf(results, request))
		})}
	}}
}

func (a *app) writeDraws() outcome {
	s, listed := a.statusOf(a.current)
	if !listed || !s.HasDraws() {
		return outcome{message: noted{"there are no draws until a fit's sampling phase"}}
	}
	return outcome{work: func() tea.Msg {
		run, result, err := state.OpenResult(s.Path)
		if err != nil {
			return failed{err}
		}
		name, caveat := fileFor(s, "draws", result.Converged)
		return save(name, ".csv", caveat, report.DrawsTable(run.Posterior.Prior(), result.Draws).WriteCSV)
	}}
}

func (a *app) writeTable() outcome {
	var table *report.Table
	if v, has := a.view().(tabulator); has {
		table = v.table()
	}
	if table == nil {
		return outcome{message: noted{"this view has no table yet"}}
	}
	subject := strings.ToLower(a.view().title())
	name, caveat := "ghatfit-"+subject, ""
	if fits := a.fitsOnShow(); len(fits) == 1 {
		name, caveat = fileFor(fits[0], subject, fits[0].State == state.Converged)
	} else if slices.ContainsFunc(fits, func(s state.Status) bool { return s.State != state.Converged }) {
		name, caveat = name+unconvergedSuffix, "not all its fits have converged"
	}
	return outcome{work: func() tea.Msg { return save(name, ".csv", caveat, table.WriteCSV) }}
}

// fitsOnShow returns the fits whose results the view gives.
func (a *app) fitsOnShow() []state.Status {
	if a.tab == runsTab || a.view() == view(a.villages) {
		return nil
	}
	if zones, onShow := a.view().(*zonesView); onShow {
		return slices.DeleteFunc(slices.Clone(zones.fits), func(s state.Status) bool { return s.State == state.Skipped })
	}
	ofMarks := a.view() == view(a.outlook) && len(a.marked) > 0
	return slices.DeleteFunc(slices.Clone(a.statuses), func(s state.Status) bool {
		if ofMarks {
			return !a.marked[s.Path]
		}
		return s.Path != a.current
	})
}

const unconvergedSuffix = "-unconverged"

// fileFor names a file of a fit's results. The name carries what a reader must know, since a CSV file cannot.
func fileFor(s state.Status, subject string, converged bool) (name, caveat string) {
	name = text.FileName(s.Label()) + "-" + subject
	if s.Simulated {
		name += "-simulated"
	}
	if !converged {
		return name + unconvergedSuffix, "the fit has not converged"
	}
	return name, ""
}

// save writes a new file in the working directory, and returns the message that says how that went.
func save(name, ending, caveat string, write func(io.Writer) error) tea.Msg {
	var contents bytes.Buffer
	if err := write(&contents); err != nil {
		return failed{err}
	}
	path, err := writeNew(name, ending, contents.Bytes())
	switch {
	case err != nil:
		return failed{fmt.Errorf("cannot write %s in the working directory: %w", path, text.Cause(err))}
	case caveat != "":
		return cautioned{"wrote " + path + "; " + caveat}
	}
	return noted{"wrote " + path}
}

// writeNew numbers the name as far as it must to overwrite nothing.
func writeNew(name, ending string, contents []byte) (path string, err error) {
	path = name + ending
	for number := 2; ; number++ {
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if errors.Is(err, fs.ErrExist) {
			path = name + "-" + strconv.Itoa(number) + ending
			continue
		} else if err != nil {
			return path, err
		}
		_, err = file.Write(contents)
		if err = errors.Join(err, file.Close()); err != nil {
			_ = os.Remove(path) // half a file would pass for a whole one
		}
		return path, err
	}
}
