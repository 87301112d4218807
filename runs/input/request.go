package input

import (
	"slices"
	"strings"

	"ghatfit/runs/example"
	"ghatfit/runs/gather"
	"ghatfit/runs/maps"
	"ghatfit/runs/settings"
	"ghatfit/runs/store"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// Request names the data and settings of some fits.
type Request struct {
	Data     string // a path, "-" for standard input, or [example.Word]
	Sheet    string
	Settings string   // a path, if any
	Areas    []string // none for all
	Flags    []settings.Flag
	Priors   []string // each written NAME=PRIOR; they hold for every area
	LastYear int      // unless it is 0, the later years are held out

	Map       string // a path or [example.Word], if there are boundaries
	MapFields maps.Fields
	// Gather, if not nil, says that Data holds records to place on the map, and how.
	// Its own records, sheet and settings are not used.
	Gather *gather.Request
}

// source gathers the settings, and remarks on them.
func (r Request) source() (_ *settings.Source, remarks []string, _ error) {
	var files []text.File
	if r.Data == example.Word {
		_, bundled := example.Areas()
		files = append(files, bundled)
	}
	if r.Settings != "" {
		own, err := text.ReadFile(r.Settings)
		if err != nil {
			return nil, nil, err
		}
		if len(own.Data) == 0 {
			remarks = append(remarks, own.Name+" is empty, so it sets nothing")
		}
		files = append(files, own)
	}
	source, err := settings.Read(files, r.Flags)
	if err != nil {
		return nil, nil, err
	}
	return source, remarks, source.SetPriors(r.Priors)
}

// General returns the settings of no area in particular. It does not read the data.
func (r Request) General() (*settings.Settings, error) {
	source, _, err := r.source()
	if err != nil {
		return nil, err
	}
	return source.For("")
}

func (r Request) read(m *maps.Map) (*table.Data, *settings.Source, error) {
	file, _ := example.Areas()
	if r.Data != example.Word && !r.isOfRecords() {
		var err error
		if file, err = text.ReadFile(r.Data); err != nil {
			return nil, nil, err
		}
	}
	source, remarks, err := r.source()
	if err != nil {
		return nil, nil, err
	}
	var data *table.Data
	if r.isOfRecords() {
		data, err = r.gatherRecords(m, source)
	} else {
		options := table.Options{Sheet: r.Sheet, Columns: source.Columns, Areas: namedAreas(r.Areas, source.Merges)}
		data, err = table.ReadAreas(file, options)
	}
	if err == nil {
		data.Warnings = append(data.Warnings, remarks...)
	}
	return data, source, err
}

// namedAreas returns the areas of the file that the user names, directly or as members of a merge.
func namedAreas(wanted []string, merges []settings.Merge) []string {
	names := slices.DeleteFunc(slices.Clone(wanted), func(name string) bool {
		return slices.ContainsFunc(merges, func(m settings.Merge) bool { return text.Fold(m.Name) == text.Fold(name) })
	})
	for _, m := range merges {
		names = append(names, m.Members...)
	}
	return names
}

// CommandLine returns the command that starts the fits of a request.
func (r Request) CommandLine(folder string) string { return text.Shell(r.Command(folder)...) }

// Command returns the words of [Request.CommandLine], unquoted.
func (r Request) Command(folder string) []string {
	words := []string{"ghatfit", "fit", text.AsArgument(r.Data)}
	add := func(flag, value string) {
		if value != "" {
			words = append(words, "--"+strings.ReplaceAll(flag, "_", "-"), value)
		}
	}
	add("sheet", r.Sheet)
	add("settings", r.Settings)
	add("map", r.Map)
	if r.Gather != nil {
		words = append(words, "--gather")
	}
	for _, area := range r.Areas {
		add("area", area)
	}
	for _, f := range r.Flags {
		add(f.Key, f.Value)
	}
	for _, prior := range r.Priors {
		add("prior", prior)
	}
	if folder != store.DefaultFolder {
		add("out", folder)
	}
	return words
}
