package report

import (
	"fmt"

	"ghatfit/runs/analysis"
	"ghatfit/runs/text"
)

// checksPart is what a fit's section says of whether it can be trusted. Either half may be missing.
type checksPart struct {
	Verdict   string // on the counts
	Misfit    bool
	Figure    *image
	Counts    shownTable
	Findings  []string // on the priors
	Note      string
	Influence shownTable
}

func newChecksPart(checks analysis.Checks, path, file string) (part checksPart) {
	if s := checks.Surprises[path]; s != nil && len(s.Counts) > 0 {
		part.Verdict, part.Misfit = s.Verdict, s.Misfit
		part.Figure = new(predictionImage(s))
		part.Counts = offer(SurpriseTable(s), file+"-predictions")
	}
	if in := checks.Influences[path]; in != nil {
		part.Findings, part.Note = in.Findings, InfluenceNote
		part.Influence = offer(InfluenceTable(in), file+"-priors")
	}
	return part
}

// comparisonPart is the evidence of some fits of the same rows.
type comparisonPart struct {
	Verdict string
	Table   shownTable
}

func newComparisonParts(checks analysis.Checks) (parts []comparisonPart) {
	for _, c := range checks.Comparisons {
		file := text.FileName(c.Fits[0].Area) + "-evidence"
		parts = append(parts, comparisonPart{c.Verdict, offer(EvidenceTable(c), file)})
	}
	return parts
}

// checkAlerts returns what the top of the page must say of the checks.
func checkAlerts(checks analysis.Checks, fits []analysis.Summary) (alerts []string) {
	var misfits []string
	for _, fit := range fits {
		if s := checks.Surprises[fit.Path]; s != nil && s.Misfit {
			misfits = append(misfits, fit.Status.Label())
		}
	}
	if len(misfits) > 0 {
		alerts = append(alerts, fmt.Sprintf("Counts surprise the model beyond chance in %s. "+
			"Look at those years before acting on the projections.", text.List(misfits)))
	}
	for _, problem := range checks.Problems {
		alerts = append(alerts, "A check is missing: "+problem+".")
	}
	return alerts
}
