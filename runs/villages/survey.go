package villages

import "ghatfit/runs/text"

// Surveyed is one village's size and screening.
type Surveyed struct {
	Village    string      `json:"village"`
	Population int         `json:"population"`
	Screenings int         `json:"screenings"`
	Coverage   text.Number `json:"mean_coverage"`
}

// SurveyedYear is one year's screening over a file's villages.
type SurveyedYear struct {
	Year     int         `json:"year"`
	Visited  float64     `json:"share_screened"` // of the villages
	Coverage text.Number `json:"mean_coverage"`  // of those
}

// Survey describes the file, village by village and year by year.
func (v *File) Survey() (each []Surveyed, years []SurveyedYear) {
	years = make([]SurveyedYear, v.Last-v.First+1)
	for _, one := range v.All {
		sum := 0.0
		for _, visit := range one.Visits {
			sum += visit.Coverage
			years[visit.Year-v.First].Visited++
			years[visit.Year-v.First].Coverage += text.Number(visit.Coverage)
		}
		each = append(each, Surveyed{one.Name, one.People, len(one.Visits), text.Number(sum / float64(len(one.Visits)))})
	}
	for i, y := range years {
		years[i] = SurveyedYear{v.First + i, y.Visited / float64(len(v.All)), y.Coverage / text.Number(y.Visited)}
	}
	return each, years
}
