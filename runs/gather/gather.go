package gather

import (
	"bytes"
	"fmt"
	"slices"

	"ghatfit/core/hat"
	"ghatfit/runs/example"
	"ghatfit/runs/maps"
	"ghatfit/runs/settings"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// Request names some records and says how to gather them. Only Records is needed.
type Request struct {
	Records     []string // paths, "-" for standard input, or [example.RecordsWord]
	Sheet       string   // of the records' workbook
	Aliases     string   // a path
	Populations string   // a path; its populations come before the map's
	// Settings give the records' [columns], and the growth of populations. Nil stands for the defaults.
	Settings *settings.Source

	PopulationYear int         // of populations that have none
	Source         *hat.Source // of records that give none
	Years          Years       // those covered; by default the records show them
	Within         int         // metres by which a point may miss every region, and go to the nearest
	DropRepeats    bool        // leave out rows that are the same as an earlier one in every cell
	EveryRegion    bool        // give rows even to the regions of zones that have no record
}

// Tally counts some records.
type Tally struct {
	Records  int `json:"records"`
	Cases    int `json:"cases"`
	Screened int `json:"screened"`
}

func (t *Tally) add(r *table.Located) {
	t.Records++
	t.Cases += r.AllCases()
	t.Screened += max(r.Screened, 0)
}

// String writes the tally for a message.
func (t Tally) String() string {
	words := text.Count(t.Records, "record") + " with " + text.Count(t.Cases, "case")
	if t.Screened > 0 {
		words += " and " + text.Grouped(t.Screened) + " screened"
	}
	return words
}

// Account says what became of the records: Read is the sum of the other three.
type Account struct {
	Read          Tally `json:"read"`
	ByCoordinates Tally `json:"by_coordinates"`
	ByNames       Tally `json:"by_names"`
	Unplaced      Tally `json:"unplaced"`
}

// Lines writes the account for people.
func (a Account) Lines() []string {
	return []string{
		"read " + a.Read.String(),
		"  placed by coordinates: " + a.ByCoordinates.String(),
		"  placed by names: " + a.ByNames.String(),
		"  not placed: " + a.Unplaced.String(),
	}
}

// Unplaced is a record that is in no region's rows.
type Unplaced struct {
	*table.Located
	Reason string
}

// Result is some records, gathered.
type Result struct {
	// Data has the rows of the regions, in the map's order. Its remarks are those of all the inputs.
	table.Data
	Account  Account
	Unplaced []Unplaced

	register *table.Register
}

// File returns the data file. Read it without the records' [columns].
func (r *Result) File() text.File { return text.File{Name: r.Name, Data: table.EncodeData(&r.Data)} }

// UnplacedCSV returns the records that were not placed, as they were written, each after its reason.
func (r *Result) UnplacedCSV() []byte {
	records := make([]*table.Located, len(r.Unplaced))
	reasons := make([]string, len(r.Unplaced))
	for i, u := range r.Unplaced {
		records[i], reasons[i] = u.Located, u.Reason
	}
	return table.EncodeLocated(r.register, records, reasons)
}

// Gather reads records and adds them up by the regions of a map and by year. If no record can be placed, it
// returns an error together with a result that says why.
func Gather(m *maps.Map, request Request) (*Result, error) {
	var err error
	if request.Settings == nil {
		if request.Settings, err = settings.Read(nil, nil); err != nil {
			return nil, err
		}
	}
	files, err := request.files()
	if err != nil {
		return nil, err
	}
	options := table.Options{Sheet: request.Sheet, Columns: request.Settings.Columns}
	register, err := table.ReadLocated(files, table.LocatedOptions{Options: options, Source: request.Source})
	if err != nil {
		return nil, err
	}
	g := &gathering{Request: request, m: m, Result: &Result{register: register}}
	g.Name = files[0].Name
	g.Simulated = register.Simulated
	g.Notes = slices.Concat([]string{describeMap(m)}, register.Notes)
	g.Warnings = slices.Concat(m.Warnings, register.Warnings)
	return g.run()
}

func (r Request) files() ([]text.File, error) {
	var files []text.File
	for _, path := range r.Records {
		file := example.Records()
		if path != example.RecordsWord {
			var err error
			if file, err = text.ReadFile(path); err != nil {
				return nil, err
			}
		}
		for _, earlier := range files {
			if bytes.Equal(earlier.Data, file.Data) {
				return nil, text.Invalid(fmt.Sprintf("%s is the same as %s, so every case would count twice",
					file.Name, earlier.Name))
			}
		}
		files = append(files, file)
	}
	if len(files) == 0 {
		return nil, text.Invalid("name a file of records")
	}
	return files, nil
}

func describeMap(m *maps.Map) string {
	note := fmt.Sprintf("%s has %s, named by the field %s", m.Name, text.Count(len(m.Regions), "region"),
		text.Quote(m.Fields.Name))
	for _, field := range [][2]string{
		{"zones", m.Fields.Zone}, {"provinces", m.Fields.Province}, {"populations", m.Fields.Population},
	} {
		if field[1] != "" {
			note += fmt.Sprintf(", with %s from %s", field[0], text.Quote(field[1]))
		}
	}
	return note
}

// gathering is the work in hand.
type gathering struct {
	Request
	*Result
	m       *maps.Map
	aliases aliases
	doubts  doubts
}

func (g *gathering) warn(warning string) { g.Warnings = append(g.Warnings, warning) }

func (g *gathering) adopt(remarks table.Remarks) {
	g.Notes = append(g.Notes, remarks.Notes...)
	g.Warnings = append(g.Warnings, remarks.Warnings...)
}

func (g *gathering) run() (*Result, error) {
	if err := g.readAliases(); err != nil {
		return nil, err
	}
	names := newNaming(g.m, g.aliases, g.register.Names)
	if names.ofZones {
		g.Level = "zone"
	}
	people, err := g.readPopulations()
	if err != nil {
		return nil, err
	}
	covered := g.findCoverage()
	totals := newTotals(len(g.m.Regions), covered)
	placer := newPlacer(g, names)
	for i := range g.register.Records {
		r := &g.register.Records[i]
		g.Account.Read.add(r)
		p := g.judge(r, covered)
		if p.reason == "" {
			p = placer.place(i)
		}
		switch {
		case p.reason != "":
			g.Account.Unplaced.add(r)
			g.Unplaced = append(g.Unplaced, Unplaced{r, p.reason})
			g.doubts.add(p.cause, r, func() string { return p.reason })
			continue
		case p.byNames:
			g.Account.ByNames.add(r)
		default:
			g.Account.ByCoordinates.add(r)
		}
		totals.add(p.region, r)
		if r.Repeats {
			g.doubts.add(repeated, r, nil)
		}
	}
	placer.warnOfSharedRegions()
	g.Warnings = append(g.Warnings, g.doubts.warnings()...)
	if g.Account.Unplaced.Records == g.Account.Read.Records {
		first := g.Unplaced[0]
		return g.Result, text.Invalid(fmt.Sprintf("no record could be placed on %s; the first is %s: %s", g.m.Name,
			first.Where(), first.Reason))
	}
	return g.Result, g.makeAreas(totals, people)
}

// judge gives the reason why a record cannot be counted wherever it is, if there is one.
func (g *gathering) judge(r *table.Located, covered *coverage) placement {
	switch {
	case r.Repeats && g.DropRepeats:
		return placement{cause: droppedRepeat, reason: "it repeats an earlier row"}
	case r.Year == 0:
		return placement{cause: noYear, reason: "it has no year"}
	case !covered.Has(r.Year):
		return placement{cause: otherYear, reason: fmt.Sprintf("%d is outside %v", r.Year, covered.Years)}
	case !r.NoSource || (r.Unsourced == 0 && r.Screened <= 0):
	case r.Source() == "":
		return placement{cause: noSource, reason: "it does not say whether it is active or passive"}
	default:
		return placement{cause: noSource, reason: text.Quote(r.Source()) + " is neither active nor passive"}
	}
	return placement{}
}
