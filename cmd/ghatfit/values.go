package main

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"ghatfit/runs/text"
)

// checkValues makes every flag of a command read its value with care, by its kind.
// The kind of a text flag is the word that stands for its value in the help.
func checkValues(cmd *cobra.Command) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		kind, _ := pflag.UnquoteUsage(flag)
		if repeats := flag.Value.Type() == "stringArray" && kind == "FILE"; repeats || flag.Value.Type() == "string" {
			flag.Value = &checkedText{Value: flag.Value, flag: flag, kind: kind, repeats: repeats, others: cmd.Flags()}
		}
	})
}

// checkedText is a flag that takes text.
type checkedText struct {
	pflag.Value
	flag    *pflag.Flag
	kind    string
	repeats bool
	others  *pflag.FlagSet
}

func (c *checkedText) Set(value string) (err error) {
	if name, isFlag := strings.CutPrefix(value, "--"); isFlag && c.others.Lookup(strings.Split(name, "=")[0]) != nil {
		return fmt.Errorf("it needs a value, and %s is the next flag", text.Quote(value))
	}
	switch c.kind {
	case "FILE", "DIR", "RUN":
		value, err = c.path(value)
	case "N":
		value, err = wholeOrWord(value)
	case "LIST":
		err = checkCommas(c.flag.Name, value)
	}
	if err != nil {
		return err
	}
	return c.Value.Set(value)
}

func (c *checkedText) path(typed string) (string, error) {
	path, err := expandHome(typed)
	switch {
	case path == "" && c.flag.DefValue != "" && !c.repeats:
		return "", errors.New("the path is empty")
	case path == "": // as when a script's variable is not set
		warn("--" + c.flag.Name + " is empty, so it is not used")
	case c.flag.Changed && c.String() != path && !c.repeats:
		warn(fmt.Sprintf("--%s takes one path, so %s is not used", c.flag.Name, text.Quote(c.String())))
	}
	return path, err
}

// expandHome does for "~" what the shell does not after "=" or within quotes.
func expandHome(path string) (string, error) {
	first, _, nested := strings.Cut(path, "/")
	if first == "~" {
		home, err := os.UserHomeDir()
		if err != nil {
			return path, errors.New("HOME is not set, so ~ means nothing; write the whole path")
		}
		return home + path[1:], nil
	}
	if _, err := os.Stat(first); err != nil && nested && strings.HasPrefix(first, "~") {
		return path, fmt.Errorf("the shell did not expand %s; write the whole path", text.Quote(first))
	}
	return path, nil
}

// expandArguments applies [expandHome] to a command's arguments, in place.
func expandArguments(args []string) (err error) {
	for i := range args {
		if args[i], err = expandHome(args[i]); err != nil {
			return err
		}
	}
	return nil
}

// wholeOrWord writes a number plainly. It leaves anything else, such as "auto", for the setting to judge.
func wholeOrWord(typed string) (string, error) {
	n, err := text.ParseWhole(typed)
	switch {
	case err == nil:
		return strconv.Itoa(n), nil
	case errors.Is(err, text.ErrTwoReadings):
		return "", err
	}
	return typed, nil
}

var (
	// No item of a list starts with 0, so this comma is within a number.
	surelyThousands = regexp.MustCompile(`\d[, ]0\d\d\b`)
	maybeThousands  = regexp.MustCompile(`^\d\d,\d{3}$|\b\d,\d{3}\b`)
)

// checkCommas looks in a list of whole numbers for one that was written with a separator.
func checkCommas(flag, list string) error {
	for item := range strings.FieldsFuncSeq(list, isListSeparator) {
		if _, err := text.ParseWhole(item); errors.Is(err, text.ErrTwoReadings) {
			return err
		}
	}
	if surelyThousands.MatchString(list) {
		return fmt.Errorf("%s is a list, so write thousands without a separator", text.Quote(list))
	}
	if pair := maybeThousands.FindString(list); pair != "" {
		warn(fmt.Sprintf("--%s takes a list, so %s is read as two numbers", flag, pair))
	}
	return nil
}

func isListSeparator(r rune) bool { return r == ',' || r == ' ' }

// explainFlagError names the flag first, as the settings do, and keeps the words of Go's parsers from the user.
func explainFlagError(_ *cobra.Command, err error) error {
	var invalid *pflag.InvalidValueError
	if !errors.As(err, &invalid) {
		return err
	}
	flag := invalid.GetFlag()
	value := text.Quote(invalid.GetValue())
	cause := invalid.Unwrap()
	switch flag.Value.Type() {
	case "bool":
		cause = fmt.Errorf("%s is not true or false; the flag alone means true", value)
	case "intSlice":
		cause = fmt.Errorf("%s is not a list of whole numbers with commas between them", value)
	}
	return fmt.Errorf("--%s: %w", flag.Name, cause)
}
