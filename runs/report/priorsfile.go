package report

import (
	"fmt"
	"strconv"
	"strings"

	"ghatfit/runs/analysis"
	"ghatfit/runs/text"
)

// PriorsFile writes a posterior as a settings file.
func PriorsFile(c *analysis.CarriedPriors) string {
	var b strings.Builder
	fmt.Fprintf(&b, "# The posterior of %s, as priors. Each parameter is matched alone, so correlations are lost.\n",
		text.Safe(c.Area))
	b.WriteString("# A fit of the same rows under these priors counts them twice.\n")
	if c.Simulated {
		b.WriteString("# The data were simulated.\n")
	}
	if !c.Converged {
		b.WriteString("# The fit had not converged.\n")
	}
	for _, warning := range c.Warnings {
		b.WriteString("# Warning: " + warning + ".\n")
	}
	b.WriteString("\n[priors]\n")
	for _, p := range c.Priors {
		value, remark := strconv.Quote(p.Prior), p.Meaning
		if p.Fixed {
			value = p.Prior
		}
		if !p.Matched {
			remark += "; as the fit had it"
		}
		fmt.Fprintf(&b, "%-50s # %s\n", p.Name+" = "+value, remark)
	}
	return b.String()
}
