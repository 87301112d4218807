package report

import (
	"html/template"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/core/posterior"
	"ghatfit/runs"
	"ghatfit/runs/analysis"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// section is the part of the page that is about one fit.
type section struct {
	Name, State, Model, Origin string
	Unconverged                string // the alert, if it needs one
	Simulated                  bool
	Warnings                   []string

	Figures                          []image
	Posterior, Fit, Calibration, Log shownTable
	Checks                           checksPart

	// What it takes to repeat the fit.
	Source, Version, Created string
	Seed                     int
	Settings                 string
	File                     string // the name to save under, less its ending
	SettingsFile, DataFile   template.URL
}

func newSection(fit analysis.Summary, projection *analysis.Projection) (section, error) {
	run, err := state.Open(fit.Status.Path)
	if err != nil {
		return section{}, err
	}
	result, err := run.Result()
	if err != nil {
		return section{}, err
	}
	s := introduce(fit.Status, run)
	if !result.Converged {
		s.Unconverged = state.Unconverged("This fit", "what follows") + "."
	}
	if routes := projection.RoutesOf(fit.Status.Path); len(routes) > 0 {
		s.Figures = append(s.Figures, outlookImage(routes))
	}
	if log, err := state.ReadLog(fit.Status.Path); err != nil {
		s.Warnings = append(s.Warnings, err.Error())
	} else if len(log) > 0 {
		s.Log = offer(LogTable(log), s.File+"-log")
	}
	snapshot, err := runs.ReadSnapshot(fit.Status.Path)
	if err != nil || snapshot == nil {
		return s, err
	}
	if len(fit.Parameters) > 0 && len(snapshot.Years) > 0 {
		s.Figures = append(s.Figures, dataImage(snapshot.Years), posteriorImage(run.Posterior.Prior(), result.Draws))
		s.Posterior = offer(ParameterTable(slices.Concat(fit.Parameters, fit.Derived)), s.File+"-posterior")
		s.Fit = offer(fitTable(snapshot.Years), s.File+"-fit")
	}
	s.Figures = append(s.Figures, chainsImage(snapshot))

	calibration := analysis.ReadCalibration(fit.Status.Path)
	trials := calibration == nil
	if trials {
		calibration = analysis.Trials(snapshot.Pilots, snapshot.Config)
	}
	if len(calibration.Boxes) > 0 {
		s.Figures = append(s.Figures, calibrationImage(calibration, trials))
		s.Calibration = offer(NewCalibration(calibration).Table(), s.File+"-calibration")
	}
	return s, nil
}

// introduce says what a fit is, and what it was made from.
func introduce(status state.Status, run *state.Run) section {
	encoded := run.Settings.Encode()
	data := table.Area{Name: run.Area, Zone: run.Zone, Province: run.Province, Rows: run.Posterior.Area().Rows}
	s := section{
		Name: text.Safe(status.Label()), State: string(status.State), Model: status.Model, Origin: Origin(run.Manifest),
		Simulated: run.Simulated, Warnings: run.Warnings,
		Source: text.Safe(run.Source), Version: run.Version, Created: run.Created.Format(dateLayout),
		Seed: run.Settings.Seed, Settings: string(encoded), File: text.FileName(status.Label()),
		SettingsFile: dataURL("text/plain", encoded), DataFile: dataURL("text/csv", table.Encode(data)),
	}
	if _, warm := run.SHA256[store.WarmFile]; warm {
		s.Warnings = append(s.Warnings,
			"it started from an earlier fit's draws, so a repeat gives the same posterior but other draws")
	}
	return s
}

func fitTable(years []posterior.YearFit) *Table {
	t := NewTable("year", "screened", "active cases", "model", "passive cases", "model", "new infections")
	for _, y := range years {
		row := []Cell{Whole(y.Year), Words(text.Amount(y.Screened.Median))}
		if y.Imputed {
			row[1] = Words(text.Interval(y.Screened, text.Amount))
		}
		for _, c := range y.Cases {
			observed := Whole(c.Observed)
			if c.Observed == hat.Blank {
				observed = Cell{}
			}
			row = append(row, observed, Words(text.Interval(c.Model, text.Amount)))
		}
		t.Add(append(row, Words(text.Interval(y.Infections, text.Amount)))...)
	}
	return t
}
