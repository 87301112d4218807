package input

import (
	"slices"

	"ghatfit/runs/example"
	"ghatfit/runs/gather"
	"ghatfit/runs/maps"
	"ghatfit/runs/settings"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

func (r Request) isOfRecords() bool { return r.Gather != nil || r.Data == example.RecordsWord }

// readMap returns nil if the request names no map.
func (r Request) readMap() (*maps.Map, error) {
	switch {
	case r.Map != "":
		return maps.Read(r.Map, r.MapFields)
	case r.Data == example.RecordsWord:
		return maps.Read(example.Word, r.MapFields)
	case r.isOfRecords():
		return nil, text.Invalid("records need a map to be placed on; give one with --map")
	}
	return nil, nil
}

// gatherRecords returns the data that ghatfit gather would print, with its warnings too.
func (r Request) gatherRecords(m *maps.Map, source *settings.Source) (*table.Data, error) {
	var request gather.Request
	if r.Gather != nil {
		request = *r.Gather
	}
	request.Records, request.Sheet, request.Settings = []string{r.Data}, r.Sheet, source
	result, err := gather.Gather(m, request)
	if err != nil {
		return nil, err
	}
	data, err := table.ReadAreas(result.File(), table.Options{Areas: namedAreas(r.Areas, source.Merges)})
	if err != nil {
		return nil, err
	}
	account := result.Account
	data.Notes = append(slices.Clone(result.Notes), "read "+account.Read.String())
	data.Warnings = slices.Concat(result.Warnings, data.Warnings)
	if account.Unplaced.Records > 0 {
		lost := "not placed, and so in no fit: " + account.Unplaced.String() + "; ghatfit gather --unplaced lists them"
		data.Warnings = slices.Insert(data.Warnings, 0, lost)
	}
	return data, nil
}
