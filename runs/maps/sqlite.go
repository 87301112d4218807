package maps

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"ghatfit/runs/text"
)

// This file reads whole tables of an SQLite file, which is all that a GeoPackage needs. It runs no SQL.
// The format is at https://www.sqlite.org/fileformat2.html.

const sqliteMark = "SQLite format 3\x00"

var errDatabase = errors.New("the GeoPackage is damaged or cut short")

type database struct {
	data     []byte
	pageSize int
	usable   int // bytes of each page
	tables   map[string]sqlTable
}

type sqlTable struct {
	rootPage int
	columns  []string
	defaults []value // for rows that are older than a column
	rowID    int     // the column that stands for the row's id, or -1
}

func openDatabase(data []byte) (*database, error) {
	const headerSize, pageSizeAt, reservedAt, encodingAt, leastUsable = 100, 16, 20, 56, 480
	if len(data) < headerSize {
		return nil, errDatabase
	}
	db := &database{data: data, tables: map[string]sqlTable{}}
	db.pageSize = int(binary.BigEndian.Uint16(data[pageSizeAt:]))
	if db.pageSize == 1 {
		db.pageSize = 1 << 16
	}
	db.usable = db.pageSize - int(data[reservedAt])
	if db.usable < leastUsable {
		return nil, errDatabase
	}
	if binary.BigEndian.Uint32(data[encodingAt:]) > 1 {
		return nil, errors.New("its text is in UTF-16; save it again with QGIS or ogr2ogr")
	}
	schema := tableOf(1, "(type, name, tbl_name, rootpage, sql)")
	return db, db.scan(schema, func(row map[string]value) error {
		if root, _ := strconv.Atoi(row["rootpage"].text); row["type"].text == "table" && root > 0 {
			db.tables[strings.ToLower(row["name"].text)] = tableOf(root, row["sql"].text)
		}
		return nil
	})
}

var sqlToken = regexp.MustCompile(`(?s)--[^\n]*|/\*.*?\*/|"(""|[^"])*"|'(''|[^'])*'|` + "`[^`]*`" +
	`|\[[^]]*]|[(),]|[^\s(),"']+`)

// tableOf finds the columns in a CREATE TABLE statement.
func tableOf(rootPage int, statement string) sqlTable {
	t := sqlTable{rootPage: rootPage, rowID: -1}
	var words []string
	depth := 0
	for _, token := range sqlToken.FindAllString(statement, -1) {
		switch {
		case strings.HasPrefix(token, "--"), strings.HasPrefix(token, "/*"):
		case token == "(":
			depth++
		case depth == 1 && (token == "," || token == ")"):
			t.addColumn(words)
			words = nil
			if token == ")" {
				return t
			}
		case token == ")":
			depth--
		case depth == 1:
			words = append(words, token)
		}
	}
	return t
}

func (t *sqlTable) addColumn(words []string) {
	upper := make([]string, len(words))
	for i, word := range words {
		upper[i] = strings.ToUpper(word)
	}
	constraints := []string{"CONSTRAINT", "PRIMARY", "UNIQUE", "CHECK", "FOREIGN"}
	if len(words) == 0 || slices.Contains(constraints, upper[0]) {
		return
	}
	if slices.Contains(upper, "AS") && !slices.Contains(upper, "STORED") {
		return // it is computed when it is read, and has no place in a row
	}
	if slices.Index(upper, "INTEGER") == 1 && slices.Contains(upper, "PRIMARY") {
		t.rowID = len(t.columns)
	}
	var preset value
	if i := slices.Index(upper, "DEFAULT"); i > 0 && i+1 < len(words) {
		_, err := strconv.ParseFloat(words[i+1], 64)
		if err == nil || words[i+1][0] == '\'' {
			preset = value{text: unquoted(words[i+1]), isNumber: err == nil}
		}
	}
	t.columns = append(t.columns, unquoted(words[0]))
	t.defaults = append(t.defaults, preset)
}

func unquoted(word string) string {
	if len(word) < 2 || !strings.ContainsAny(word[:1], "\"'`[") {
		return word
	}
	return strings.ReplaceAll(word[1:len(word)-1], word[:1]+word[:1], word[:1])
}

func (db *database) table(name string) (sqlTable, error) {
	t, found := db.tables[strings.ToLower(name)]
	if !found {
		return t, fmt.Errorf("it has no table %s; if that is a view, save it as a layer of its own", text.Quote(name))
	}
	if len(t.columns) > maxFields {
		return t, errTooManyFields
	}
	return t, nil
}

// walk is one pass over a table. No page may be met twice, so a damaged file cannot make it loop.
type walk struct {
	*database
	met map[int]bool
}

func (w walk) page(number int) ([]byte, error) {
	if number < 1 || number*w.pageSize > len(w.data) || w.met[number] {
		return nil, errDatabase
	}
	w.met[number] = true
	return w.data[(number-1)*w.pageSize:][:w.usable], nil
}

// scan visits a table's rows in order. A blob is given as text.
func (db *database) scan(t sqlTable, visit func(row map[string]value) error) error {
	const interiorPage, leafPage, fileHeader = 5, 13, 100
	w := walk{db, map[int]bool{}}
	for pending := []int{t.rootPage}; len(pending) > 0; {
		number := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		page, err := w.page(number)
		if err != nil {
			return err
		}
		header := cursor{data: page, order: binary.BigEndian}
		if number == 1 {
			header.take(fileHeader)
		}
		kind := header.uint8()
		header.take(2) // the first free block
		count := header.uint16()
		header.take(3) // where the cells start, and the loose bytes
		if kind == interiorPage {
			pending = append(pending, header.uint32())
		} else if kind != leafPage {
			return errDatabase
		}
		children := len(pending)
		for range count {
			cell := cursor{data: page, order: binary.BigEndian}
			cell.take(header.uint16())
			if kind == interiorPage {
				pending = append(pending, cell.uint32())
			} else {
				err = w.visitRow(t, &cell, visit)
			}
			if header.short || cell.short {
				return errDatabase
			} else if err != nil {
				return err
			}
		}
		slices.Reverse(pending[children:])
	}
	return nil
}

// varint reads SQLite's whole number of one to nine bytes.
func (c *cursor) varint() int {
	n := 0
	for range 8 {
		b := c.uint8()
		n = n<<7 | b&0x7f
		if b < 0x80 {
			return n
		}
	}
	return n<<8 | c.uint8()
}

func (w walk) visitRow(t sqlTable, cell *cursor, visit func(map[string]value) error) error {
	size := cell.varint()
	id := cell.varint()
	payload, err := w.payload(cell, size)
	if err != nil {
		return err
	}
	// A row is the size of its header, the type of each value, and then the values.
	body := cursor{data: payload, order: binary.BigEndian}
	headerSize := body.varint()
	types := cursor{data: body.take(headerSize - (len(payload) - len(body.data)))}
	row := make(map[string]value, len(t.columns))
	for i, column := range t.columns {
		row[column] = t.defaults[i]
		if len(types.data) > 0 {
			row[column] = body.sqlValue(types.varint())
		}
	}
	if body.short || types.short {
		return errDatabase
	}
	if t.rowID >= 0 {
		row[t.columns[t.rowID]] = value{text: strconv.Itoa(id), isNumber: true}
	}
	return visit(row)
}

// payload gathers a row's bytes from its cell and from the pages that it overflows into.
func (w walk) payload(cell *cursor, size int) ([]byte, error) {
	if size < 0 || size > len(w.data) {
		return nil, errDatabase
	}
	most := w.usable - 35
	if size <= most {
		return cell.take(size), nil
	}
	least := (w.usable-12)*32/255 - 23
	local := least + (size-least)%(w.usable-4)
	if local > most {
		local = least
	}
	payload := slices.Clone(cell.take(local))
	for next := cell.uint32(); len(payload) < size; {
		page, err := w.page(next)
		if err != nil {
			return nil, err
		}
		next = int(binary.BigEndian.Uint32(page))
		payload = append(payload, page[4:min(len(page), 4+size-len(payload))]...)
	}
	return payload, nil
}

// sqlValue reads a value of a serial type.
func (c *cursor) sqlValue(serial int) value {
	const float, zero, one, firstString = 7, 8, 9, 12
	switch {
	case serial >= firstString:
		return value{text: string(c.take((serial - firstString) / 2))}
	case serial == zero, serial == one:
		return value{text: strconv.Itoa(serial - zero), isNumber: true}
	case serial == float:
		x := c.float64()
		return value{text: text.Exact(x), isNumber: !math.IsNaN(x)}
	case serial > 0 && serial < float:
		digits := c.fixed([]int{1, 2, 3, 4, 6, 8}[serial-1])
		n := int(int8(digits[0]))
		for _, b := range digits[1:] {
			n = n<<8 | int(b)
		}
		return value{text: strconv.Itoa(n), isNumber: true}
	}
	return value{}
}
