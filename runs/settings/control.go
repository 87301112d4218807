package settings

import (
	"errors"
	"fmt"
	"slices"

	"ghatfit/core/hat"
)

// control is a [vector_control] table as it was written.
type control struct {
	given     bool
	campaign  hat.Campaign
	reduction float64
	strength  string            // which of f_max and reduction was given last
	tables    map[string]string // where each key was given; an area may replace what holds for all
}

var controlKeys = []string{"start", "per_year", "end", "dates", "f_max", "reduction"}

func (c *control) apply(name string, e entry) (err error) {
	c.given = true
	rival := map[string]string{"f_max": "reduction", "reduction": "f_max", "start": "dates", "dates": "start"}[name]
	if c.tables[rival] == e.table {
		return fmt.Errorf("give %s or %s, not both", rival, name)
	}
	if c.tables == nil {
		c.tables = map[string]string{}
	}
	c.tables[name] = e.table
	switch name {
	case "start":
		c.campaign.Dates = nil
		c.campaign.Start, err = parseTime(e.text)
	case "end":
		c.campaign.End, err = parseTime(e.text)
	case "per_year":
		c.campaign.PerYear, err = parseWhole(e.text, 1, 52)
	case "dates":
		if len(e.items) == 0 {
			return errors.New("give a list, such as [2016-02-01, 2017-02-01]")
		}
		c.campaign.Start = 0
		c.campaign.Dates = make([]float64, len(e.items))
		for i := 0; i < len(e.items) && err == nil; i++ {
			c.campaign.Dates[i], err = parseTime(e.items[i])
		}
		slices.Sort(c.campaign.Dates)
	case "f_max":
		c.strength = name
		c.campaign.FMax, err = parseReal(e.text, hat.Range{Lo: 0, Hi: 1})
	case "reduction":
		c.strength = name
		c.reduction, err = parseReal(e.text, hat.Range{Lo: 0, Hi: 1, OpenHi: true})
	}
	return err
}

// campaigns returns the campaign that the table describes, if there is one.
func (c control) campaigns(constants *hat.Constants) ([]hat.Campaign, error) {
	campaign := c.campaign
	switch {
	case !c.given:
		return nil, nil
	case c.strength == "":
		return nil, errors.New("vector control needs f_max, or the reduction in flies after one year")
	case campaign.Dates == nil && (campaign.Start == 0 || campaign.PerYear == 0):
		return nil, errors.New("vector control needs start and per_year, or a list of dates")
	case campaign.End != 0 && campaign.End <= campaign.First():
		return nil, errors.New("vector control must end after it starts")
	}
	if c.strength == "reduction" {
		var reached bool
		campaign.FMax, reached = campaign.SolveFMax(constants, c.reduction)
		if !reached {
			return nil, fmt.Errorf("no targets give a reduction of %g with so few deployments", c.reduction)
		}
	}
	return []hat.Campaign{campaign}, nil
}
