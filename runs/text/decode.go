package text

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxInput is the most bytes that an input may hold.
const MaxInput = 100_000_000

// File is an input, read whole.
type File struct {
	Name string // as messages show it
	Data []byte
}

// ReadFile reads a path, or standard input for "-".
func ReadFile(path string) (File, error) { return ReadFileUpTo(path, MaxInput) }

// TooLarge returns the error for a file of more bytes than limit.
func TooLarge(name string, limit int) error {
	return Invalid(fmt.Sprintf("%s is over the limit of %d MB", name, limit/1_000_000))
}

// ReadFileUpTo is [ReadFile] with another limit, in bytes.
func ReadFileUpTo(path string, limit int) (File, error) {
	file := File{Name: "standard input"}
	source := os.Stdin
	if path != "-" {
		var err error
		file.Name = Safe(path)
		if source, err = os.Open(path); err != nil {
			return file, Invalid(fmt.Sprintf("cannot read %s: %v", file.Name, Cause(err)))
		}
		defer source.Close()
	}
	tooLarge := TooLarge(file.Name, limit)
	if info, err := source.Stat(); err == nil && info.Size() > int64(limit) {
		return file, tooLarge
	}
	var err error
	if file.Data, err = io.ReadAll(io.LimitReader(source, int64(limit)+1)); err != nil {
		return file, Invalid(fmt.Sprintf("cannot read %s: %v", file.Name, Cause(err)))
	}
	if len(file.Data) > limit {
		return file, tooLarge
	}
	return file, nil
}

// Cause strips the operation and path from a file system error.
func Cause(err error) error {
	var path *fs.PathError
	var link *os.LinkError
	switch {
	case errors.As(err, &path):
		return path.Err
	case errors.As(err, &link):
		return link.Err
	}
	return err
}

// guessed is the encoding assumed for a file that is not Unicode.
const guessed = "Windows-1252"

// Decode returns the file as UTF-8 with plain line feeds, and its encoding's name.
func (f File) Decode() (content, encodingName string, err error) {
	data := f.Data
	encodingName, decoder := sniff(data)
	if decoder != nil {
		if data, err = decoder.NewDecoder().Bytes(data); err != nil {
			return "", "", Invalid(fmt.Sprintf("%s is not valid %s", f.Name, encodingName))
		}
	}
	content = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "").Replace(string(data))
	content = strings.TrimRight(content, "\x1a\x00") // old programs mark or pad the end
	if at := strings.IndexByte(content, 0); at >= 0 {
		return "", "", Invalid(fmt.Sprintf("%s line %d: this is not a text file", f.Name, lineAt(content, at)))
	}
	// Lines pasted in from another encoding would split one area's name in two.
	if encodingName == guessed && (bytes.HasPrefix(f.Data, []byte("\xef\xbb\xbf")) ||
		misreadAccent.MatchString(content)) {
		valid := 0
		r, size := utf8.DecodeRune(f.Data)
		for r != utf8.RuneError || size > 1 {
			valid += size
			r, size = utf8.DecodeRune(f.Data[valid:])
		}
		return "", "", Invalid(fmt.Sprintf("%s line %d: the file mixes UTF-8 with another encoding; "+
			"save it again as UTF-8", f.Name, lineAt(string(f.Data), valid)))
	}
	return content, encodingName, nil
}

// misreadAccent matches an accented letter of UTF-8 that has been read as Windows-1252.
var misreadAccent = regexp.MustCompile(`Ã[\x{a0}-\x{bf}‰]`)

func lineAt(content string, offset int) int { return 1 + strings.Count(content[:offset], "\n") }

func sniff(data []byte) (string, encoding.Encoding) {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	// Without a byte-order mark, UTF-16 shows as a zero in every other byte.
	var zeros [2]int
	head := data[:min(len(data), 400)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case starts("\xff\xfe\x00\x00"):
		return "UTF-32", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\x00\x00\xfe\xff"):
		return "UTF-32", utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case starts("\xff\xfe"), zeros[1] > len(head)/4 && zeros[0] <= zeros[1]/8:
		return "UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case starts("\xfe\xff"), zeros[0] > len(head)/4 && zeros[1] <= zeros[0]/8:
		return "UTF-16", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case utf8.Valid(data):
		return "UTF-8", nil
	}
	return guessed, charmap.Windows1252
}
