package slurm

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"ghatfit/runs/text"
)

// Resources are what each task asks of the cluster. Empty fields take its defaults.
type Resources struct {
	Partition, Account, Time, Memory string
	CPUs                             int
	AtOnce                           int // most tasks running together, or 0 for no limit
	QOS, Constraint                  string
	Options                          string // any others for sbatch, one to a line
}

// Check refuses a value that Slurm would not understand, or that could not stand in a batch script.
func (r Resources) Check() error {
	_, _, err := r.Resolve()
	return err
}

var (
	plainValue = regexp.MustCompile(`^[\w.,:+@-]*$`)
	features   = regexp.MustCompile(`^[\w.,:+@=&|*()\[\]-]*$`)
)

// Resolve returns the resources as sbatch spells them, with warnings where it would
// read a value otherwise than it was likely meant.
func (r Resources) Resolve() (_ Resources, warnings []string, _ error) {
	var problems text.Problems
	for _, name := range [][2]string{{"partition", r.Partition}, {"account", r.Account}, {"qos", r.QOS}} {
		if !plainValue.MatchString(name[1]) {
			problems.Add(fmt.Sprintf("--%s: %s may hold only letters, digits and _.,:+@-", name[0],
				text.Quote(name[1])))
		}
	}
	if !features.MatchString(r.Constraint) {
		problems.Add("--constraint: " + text.Quote(r.Constraint) + " is not a list of features, such as 'avx512|avx2'")
	}
	resolve := func(flag, typed string, read func(string) (value, warning string, err error)) string {
		if typed == "" {
			return ""
		}
		value, warning, err := read(typed)
		if err != nil {
			problems.Add(fmt.Sprintf("--%s: %s %v", flag, text.Quote(typed), err))
		} else if warning != "" {
			warnings = append(warnings, fmt.Sprintf("--%s %s %s", flag, value, warning))
		}
		return value
	}
	r.Time = resolve("time", r.Time, readTime)
	r.Memory = resolve("memory", r.Memory, readMemory)
	var options []string
	for line := range strings.Lines(r.Options) {
		if option := resolve("sbatch", strings.TrimSpace(line), readOption); option != "" {
			options = append(options, option)
		}
	}
	r.Options = strings.Join(options, "\n")
	return r, warnings, problems.Err()
}

var (
	slurmTime = regexp.MustCompile(`^(\d{1,5}-)?\d{1,7}(:\d{1,4}){0,2}$`)
	// Days, hours, minutes and seconds, as in 1d12h, 1.5h or 90min.
	timeInUnits = regexp.MustCompile(`^(?:([\d.]+)(?:d|j|days?))?(?:([\d.]+)(?:h|hrs?|hours?))?` +
		`(?:([\d.]+)(?:m|mn|mins?|minutes?))?(?:([\d.]+)(?:s|secs?|seconds?))?$`)
	hoursAndMinutes = regexp.MustCompile(`h\d\d$`)
)

func readTime(typed string) (value, warning string, err error) {
	typed = strings.TrimSpace(typed)
	if strings.EqualFold(typed, "unlimited") || strings.EqualFold(typed, "infinite") || typed == "-1" {
		return typed, "", nil
	}
	if slurmTime.MatchString(typed) {
		return typed, warnOfMinutes(typed), nil
	}
	s := strings.ToLower(strings.ReplaceAll(typed, " ", ""))
	if hoursAndMinutes.MatchString(s) {
		s += "m"
	}
	unreadable := errors.New("is not a time limit; write 2h, 90m, 2:00:00 or 1-12:00:00")
	found := timeInUnits.FindStringSubmatch(s)
	seconds := 0.0
	for i, unit := range []float64{86_400, 3600, 60, 1} {
		if found == nil || found[i+1] == "" {
			continue
		}
		amount, err := strconv.ParseFloat(found[i+1], 64)
		if err != nil {
			return "", "", unreadable
		}
		seconds += amount * unit
	}
	if seconds <= 0 || seconds > 1e9 {
		return "", "", unreadable
	}
	minutes := max(int(math.Ceil(math.Round(seconds)/60)), 1) // as Slurm rounds
	if days := minutes / (24 * 60); days > 0 {
		return fmt.Sprintf("%d-%02d:%02d:00", days, minutes/60%24, minutes%60), "", nil
	}
	return fmt.Sprintf("%d:%02d:00", minutes/60, minutes%60), "", nil
}

// warnOfMinutes knows that "2" and "2:00" are two minutes to Slurm, and two hours to most people.
func warnOfMinutes(limit string) string {
	first, _, _ := strings.Cut(limit, ":")
	n, err := strconv.Atoi(first)
	switch colons := strings.Count(limit, ":"); {
	case err != nil:
		return ""
	case colons == 1:
		return fmt.Sprintf("is minutes and seconds to Slurm; for hours and minutes, write %s:00", limit)
	case colons == 0 && n > 0 && n < 10:
		return fmt.Sprintf("is minutes to Slurm; for hours, write %dh", n)
	}
	return ""
}

var memorySize = regexp.MustCompile(`^(\d{1,12}(?:\.\d{1,2})?) ?(?:([KMGT])(?:I?B|O)?)?$`)

func readMemory(typed string) (value, warning string, err error) {
	found := memorySize.FindStringSubmatch(strings.ToUpper(strings.TrimSpace(typed)))
	if found == nil || (found[2] == "" && strings.Contains(found[1], ".")) {
		return "", "", errors.New("is not a size; write 500M or 2G")
	}
	amount, _ := strconv.ParseFloat(found[1], 64) // the pattern is that of a number
	megabytes := amount * map[string]float64{"K": 1.0 / 1024, "": 1, "M": 1, "G": 1 << 10, "T": 1 << 20}[found[2]]
	value = found[1] + found[2]
	if strings.Contains(value, ".") { // Slurm takes no fractions
		value = fmt.Sprintf("%.0fM", math.Ceil(megabytes))
	}
	const leastUseful = 50
	if megabytes > 0 && megabytes < leastUseful {
		warning = fmt.Sprintf("is under %d megabytes, which is too little for a fit; for gigabytes, end it with G",
			leastUseful)
	}
	return value, warning, nil
}

// ownOption is an option of sbatch that would break how ghatfit finds its tasks.
type ownOption struct{ long, short, instead string }

var ownOptions = []ownOption{
	{"array", "a", "use --areas-per-task and --max-tasks"},
	{"clusters", "M", "set SLURM_CLUSTERS, which squeue reads too"},
	{"job-name", "J", "ghatfit finds its jobs by their name"},
	{"output", "o", "logs go to .slurm in the folder of fits"},
	{"quiet", "Q", "ghatfit needs the job's number"},
	{"test-only", "", "use --dry-run"},
	{"wait", "W", "use ghatfit watch"},
	{"wrap", "", "ghatfit writes the script"},
}

var (
	longOption  = regexp.MustCompile(`^(?:--)?([a-z][a-z-]+)(?:(?:=| +)(.*))?$`)
	shortOption = regexp.MustCompile(`^-([a-zA-Z]) *(.*)$`)
)

// readOption returns an option and its value as one word.
func readOption(typed string) (option, _ string, err error) {
	var isOwn func(ownOption) bool
	long := longOption.FindStringSubmatch(typed)
	short := shortOption.FindStringSubmatch(typed)
	switch {
	case strings.ContainsFunc(typed, unicode.IsControl), long == nil && short == nil:
		return "", "", errors.New("is not an option of sbatch; write one such as --sbatch=--mail-type=END")
	case long != nil:
		option = "--" + long[1]
		if long[2] != "" {
			option += "=" + long[2]
		}
		isOwn = func(o ownOption) bool { return strings.HasPrefix(o.long, long[1]) } // sbatch takes abbreviations
	default:
		option = "-" + short[1] + short[2]
		isOwn = func(o ownOption) bool { return o.short == short[1] }
	}
	if at := slices.IndexFunc(ownOptions, isOwn); at >= 0 {
		return "", "", errors.New("cannot be passed on: " + ownOptions[at].instead)
	}
	if severalOptions.MatchString(option) {
		return "", "", errors.New("holds several options; give each its own --sbatch")
	}
	return option, "", nil
}

var severalOptions = regexp.MustCompile(`[ =]--[a-z]`)
