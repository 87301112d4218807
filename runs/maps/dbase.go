package maps

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"ghatfit/runs/text"
)

var errDBase = errors.New("the .dbf is damaged or cut short")

type dbaseField struct {
	name     []byte
	isNumber bool
	width    int
}

// readDBase reads a shapefile's attributes, in the code page that its .cpg names. A deleted row is nil.
func (l *layer) readDBase(data []byte, codePage string) ([]map[string]value, error) {
	const descriptorSize, languageAt = 32, 29
	c := cursor{data: data, order: binary.LittleEndian}
	c.take(4) // the version and date
	count := c.uint32()
	headerSize := c.uint16()
	rowSize := c.uint16()
	switch {
	case c.short, headerSize <= descriptorSize, rowSize == 0, headerSize+count*rowSize > len(data):
		return nil, errDBase
	case count > MaxRegions:
		return nil, errTooManyRegions
	}
	var fields []dbaseField
	for d := data[descriptorSize:headerSize]; len(d) >= descriptorSize && d[0] != '\r'; d = d[descriptorSize:] {
		name, _, _ := bytes.Cut(d[:11], []byte{0})
		fields = append(fields, dbaseField{name: name, isNumber: d[11] == 'N' || d[11] == 'F', width: int(d[16])})
	}
	// Fields are cut to a width in bytes, which may fall within a letter; that is no sign against UTF-8.
	cells := make([][][]byte, count)
	isUTF8 := true
	for i := range cells {
		row := cursor{data: data[headerSize+i*rowSize:][:rowSize]}
		if row.uint8() == '*' {
			continue
		}
		cells[i] = make([][]byte, len(fields))
		for j, f := range fields {
			cell := row.take(f.width)
			isUTF8 = isUTF8 && utf8.Valid(withoutCutLetter(cell))
			cell, _, _ = bytes.Cut(cell, []byte{0})
			cells[i][j] = bytes.Trim(cell, " ")
			if row.short || f.width == 0 {
				return nil, errDBase
			}
		}
	}
	decode := l.dbaseDecoder(isUTF8, codePage, data[languageAt])
	names := make([]string, len(fields))
	for j, f := range fields {
		names[j] = decode(f.name)
		if err := l.addField(names[j]); err != nil {
			return nil, err
		}
	}
	rows := make([]map[string]value, count)
	for i, row := range cells {
		if row == nil {
			continue
		}
		rows[i] = map[string]value{}
		for j, cell := range row {
			if isNull := len(cell) == 0 || (fields[j].isNumber && cell[0] == '*'); !isNull {
				rows[i][names[j]] = value{text: decode(cell), isNumber: fields[j].isNumber}
			}
		}
	}
	return rows, nil
}

// withoutCutLetter drops the start of a UTF-8 letter from the end of a full field.
func withoutCutLetter(cell []byte) []byte {
	for i := len(cell) - 1; i >= max(len(cell)-utf8.UTFMax+1, 0); i-- {
		if utf8.RuneStart(cell[i]) && !utf8.FullRune(cell[i:]) {
			return cell[:i]
		}
	}
	return cell
}

// languages are the code pages of the .dbf's own language byte, where they are not Windows-1252.
var languages = map[byte]string{
	0x01: "437", 0x02: "850", 0x0d: "437", 0x0e: "850", 0x0f: "437", 0x10: "850", 0x12: "850", 0x14: "850",
	0x1d: "850", 0x24: "860", 0x25: "850", 0x37: "850", 0x64: "852", 0x65: "866", 0xc8: "1250", 0xc9: "1251",
}

// dbaseDecoder chooses how to read the text. What is valid UTF-8 is taken as that whatever is declared,
// since accented letters of other encodings hardly ever are, and declarations are often wrong.
func (l *layer) dbaseDecoder(isUTF8 bool, codePage string, language byte) func([]byte) string {
	declared := strings.TrimSpace(strings.TrimPrefix(codePage, "\ufeff"))
	if declared == "" {
		declared = languages[language]
	}
	chosen := codePages[notDigits.ReplaceAllString(declared, "")]
	if chosen == nil {
		chosen = charmap.Windows1252
		if declared != "" && !isUTF8 {
			l.warn(fmt.Sprintf("the .cpg says %s, which the names are not in or which is unknown; "+
				"they were read as Windows-1252", text.Quote(declared)))
		}
	}
	decoder := chosen.NewDecoder()
	saysUTF8 := strings.Contains(strings.ToUpper(declared), "UTF")
	return func(cell []byte) string {
		whole := withoutCutLetter(cell)
		if isUTF8 && utf8.Valid(whole) && (saysUTF8 || len(whole) == len(cell)) {
			return string(whole)
		}
		decoded, _ := decoder.Bytes(cell) // what has no letter becomes U+FFFD
		return string(decoded)
	}
}

// codePages are by the digits of their names: "ISO-8859-1", "88591" and "8859_1" are one.
var codePages = map[string]*charmap.Charmap{
	"437": charmap.CodePage437, "850": charmap.CodePage850, "852": charmap.CodePage852, "858": charmap.CodePage858,
	"860": charmap.CodePage860, "863": charmap.CodePage863, "866": charmap.CodePage866,
	"1250": charmap.Windows1250, "1251": charmap.Windows1251, "1252": charmap.Windows1252,
	"1256": charmap.Windows1256, "88592": charmap.ISO8859_2, "88596": charmap.ISO8859_6, "885915": charmap.ISO8859_15,
	"88591": charmap.Windows1252, "1": charmap.Windows1252, // Latin-1 is mostly written by Windows
}

var notDigits = regexp.MustCompile(`\D`)
