package gather

// Report is what became of some records, for scripts.
type Report struct {
	Account
	Regions   int        `json:"regions"` // that have rows
	Simulated bool       `json:"simulated"`
	NotPlaced []Omission `json:"not_placed"`
	Notes     []string   `json:"notes"`
	Warnings  []string   `json:"warnings"`
}

// Omission is a record that was not placed.
type Omission struct {
	File     string `json:"file"`
	Line     int    `json:"line"`
	Cases    int    `json:"cases"`
	Screened int    `json:"screened"`
	Reason   string `json:"reason"`
}

// Report returns the result without its rows.
func (r *Result) Report() Report {
	report := Report{
		Account: r.Account, Regions: len(r.Areas), Simulated: r.Simulated, NotPlaced: []Omission{},
		Notes: r.Notes, Warnings: append([]string{}, r.Warnings...),
	}
	for _, u := range r.Unplaced {
		report.NotPlaced = append(report.NotPlaced,
			Omission{u.Table.Name(), u.Line(), u.AllCases(), max(u.Screened, 0), u.Reason})
	}
	return report
}
