package report

import (
	"archive/zip"
	"bytes"
	"encoding/base64"
	"io/fs"
	"slices"
	"strings"
	"testing"

	"ghatfit/core/testkit"
)

func TestOnlyALargeTableIsRoundedAndZipped(t *testing.T) {
	for rows, want := range map[int]string{
		10:     "1.23456789,2020,0.123456789,123456.789,",
		10_000: "1.23456789,2020,0.1235,123457,",
	} {
		table := NewTable("area", "year", "peot", "infections", "missing")
		for range rows {
			table.Add(Words("1.23456789"), Whole(2020), decimal(0.123456789, 1), decimal(123456.789, 1), Cell{})
		}
		offered := offerRounded(table, "years", keptPathDigits)
		_, encoded, _ := strings.Cut(string(offered.CSV), ",")
		data, err := base64.StdEncoding.DecodeString(encoded)
		testkit.Must(t, err)
		if offered.File == "years.zip" {
			archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
			testkit.Must(t, err)
			data, err = fs.ReadFile(archive, "years.csv")
			testkit.Must(t, err)
		}
		if got := strings.Count(string(data), "\n"+want); got != rows {
			t.Errorf("%s has %d of %d rows like %q: %.100s", offered.File, got, rows, want, data)
		}
	}
}

func TestACrowdedPageFoldsItsAlertsAndDropsItsLargestFile(t *testing.T) {
	table := NewTable("year")
	table.Add(Whole(2020))
	p := page{
		Alerts: slices.Repeat([]string{"Beware."}, 30), Elimination: offer(table, "ends"), Years: offer(table, "years"),
	}
	for mostBytes, hasYears := range map[int]bool{1e6: true, 1000: false} {
		html, err := p.render(mostBytes)
		testkit.Must(t, err)
		if strings.Count(html, "Beware.") != 30 || !strings.Contains(html, "22 more warnings") ||
			strings.Contains(html, "years.csv") != hasYears || strings.Contains(html, "project --csv") == hasYears {
			t.Errorf("within %d bytes:\n%s", mostBytes, html)
		}
	}
}
