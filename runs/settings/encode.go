package settings

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"ghatfit/core/hat"
	"ghatfit/runs/text"
)

// Encode writes every setting as a file that reads back the same, whatever its
// preset holds by then.
func (s *Settings) Encode() []byte {
	var b bytes.Buffer
	put := func(name, value, meaning string) { fmt.Fprintf(&b, "%-46s # %s\n", name+" = "+value, meaning) }
	for _, k := range keys {
		put(k.name, k.write(s), k.meaning)
	}
	b.WriteString("\n[priors] # a number fixes a parameter; gamma takes a shape and a scale, and exp a rate\n")
	for _, field := range hat.ParamFields {
		if prior, given := s.Priors[field.Name]; given {
			value := prior.String()
			if _, fixed := prior.Value(); !fixed {
				value = strconv.Quote(value)
			}
			put(field.Name, value, field.Meaning)
		}
	}
	b.WriteString("\n[constants] # rates are per day\n")
	for _, field := range hat.ConstantFields {
		put(field.Name, text.Exact(*field.In(&s.Setup.Constants)), field.Meaning)
	}
	for _, campaign := range s.Setup.Campaigns {
		b.WriteString("\n" + EncodeCampaign(campaign))
	}
	return b.Bytes()
}

// EncodeCampaign writes a [vector_control] table.
func EncodeCampaign(c hat.Campaign) string {
	lines := []string{"[vector_control]"}
	if len(c.Dates) > 0 {
		dates := make([]string, len(c.Dates))
		for i, date := range c.Dates {
			dates[i] = text.Exact(date)
		}
		lines = append(lines, "dates = ["+strings.Join(dates, ", ")+"]")
	} else {
		lines = append(lines, "start = "+text.Exact(c.Start), "per_year = "+strconv.Itoa(c.PerYear))
	}
	if c.End != 0 {
		lines = append(lines, "end = "+text.Exact(c.End))
	}
	return strings.Join(append(lines, "f_max = "+text.Exact(c.FMax), ""), "\n")
}
