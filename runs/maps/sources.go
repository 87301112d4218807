package maps

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"ghatfit/runs/text"
)

// Extensions are the endings of the names of boundary files, for a list of files to choose from.
var Extensions = []string{".geojson", ".json", ".topojson", ".shp", ".zip", ".gpkg"}

var shapefileParts = []string{".shp", ".dbf", ".shx", ".prj", ".cpg"}

func splitName(name string) (stem, extension string) {
	extension = path.Ext(name)
	return strings.TrimSuffix(name, extension), strings.ToLower(extension)
}

// layersAt finds the layers of a file, or of the shapefiles in a folder.
func layersAt(at string) (name string, layers []source, err error) {
	name = text.Safe(at)
	stem, extension := splitName(filepath.Base(at))
	info, statErr := os.Stat(at)
	if statErr == nil && info.IsDir() {
		layers, err = looseShapefiles(at, "")
		if err == nil && len(layers) == 0 {
			err = invalid(name, errors.New("this is a folder with no shapefile of polygons; name the map's file"))
		}
		return name, layers, err
	}
	if statErr == nil && slices.Contains(shapefileParts, extension) {
		layers, err = looseShapefiles(filepath.Dir(at), stem)
		return name, layers, err
	}
	file, err := text.ReadFileUpTo(at, MaxBytes)
	if err != nil {
		return name, nil, err
	}
	if log, err := os.Stat(at + "-wal"); err == nil && log.Size() > 0 {
		return name, nil, invalid(name, errors.New("its latest changes are still in the -wal file beside it; "+
			"close it in the program that has it open, or open and close it once"))
	}
	layers, err = layersIn(file)
	return file.Name, layers, err
}

// member is a file of a folder or an archive.
type member struct {
	name string // with forward slashes
	open func() (io.ReadCloser, error)
	size uint64
}

// looseShapefiles finds the shapefile of one name in a folder, or all of them.
func looseShapefiles(folder, only string) ([]source, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, text.Invalid(fmt.Sprintf("cannot read %s: %v", text.Safe(folder), text.Cause(err)))
	}
	var members []member
	hasShapes := false
	for _, entry := range entries {
		stem, extension := splitName(entry.Name())
		if !slices.Contains(shapefileParts, extension) || (only != "" && stem != only) {
			continue
		}
		at := filepath.Join(folder, entry.Name())
		if info, err := os.Stat(at); err == nil && info.Mode().IsRegular() {
			open := func() (io.ReadCloser, error) { return os.Open(at) }
			members = append(members, member{entry.Name(), open, uint64(info.Size())})
			hasShapes = hasShapes || extension == ".shp"
		}
	}
	if only != "" && !hasShapes {
		return nil, text.Invalid(fmt.Sprintf("%s.shp is missing; it holds the outlines, and must be beside the "+
			"shapefile's other files", text.Safe(filepath.Join(folder, only))))
	}
	return shapefilesAmong(members), nil
}

func (m member) read() ([]byte, error) {
	if m.size > MaxBytes {
		return nil, fmt.Errorf("%s is over the limit of %d MB", text.Quote(m.name), MaxBytes/1_000_000)
	}
	return m.head(int(m.size))
}

// head reads the first bytes of the file, or all of them if it has no more.
func (m member) head(size int) ([]byte, error) {
	var data []byte
	r, err := m.open()
	if err == nil {
		defer r.Close()
		data, err = io.ReadAll(io.LimitReader(r, int64(size)+1)) // at its end, an archive's checksum is checked
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", text.Quote(m.name), text.Cause(err))
	}
	return data, nil
}

// layersIn finds the layers of a single file, whose format it tells by its first bytes.
func layersIn(file text.File) ([]source, error) {
	if len(file.Data) > MaxBytes {
		return nil, text.TooLarge(file.Name, MaxBytes)
	}
	read := unzippedLayers
	if bytes.HasPrefix(file.Data, []byte("PK")) {
		read = zippedLayers
	}
	layers, err := read(file)
	if err != nil {
		return nil, invalid(file.Name, err)
	}
	return layers, nil
}

func unzippedLayers(file text.File) ([]source, error) {
	switch {
	case bytes.HasPrefix(file.Data, []byte(sqliteMark)):
		return geoPackageLayers(file.Data)
	case bytes.HasPrefix(file.Data, []byte(shapefileMark)):
		return nil, errors.New("this is a shapefile's .shp, which needs its .dbf; name it NAME.shp, or zip them")
	case bytes.HasPrefix(file.Data, []byte("\x1f\x8b")):
		return nil, errors.New("it is compressed with gzip; unpack it first")
	}
	return jsonLayers(file)
}

var errFormat = errors.New("this is not GeoJSON, TopoJSON, a shapefile or a GeoPackage; " +
	"QGIS or ogr2ogr can save it as one")

// zippedLayers finds the shapefiles of an archive or, if it has none, its one other map.
func zippedLayers(file text.File) ([]source, error) {
	archive, err := zip.NewReader(bytes.NewReader(file.Data), int64(len(file.Data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is unpacked to a path
		return nil, errors.New("the zip archive is damaged or cut short")
	}
	var members, others []member
	var names []string
	for _, f := range archive.File {
		name := strings.ReplaceAll(f.Name, `\`, "/")
		if !utf8.ValidString(name) {
			name, _ = charmap.CodePage850.NewDecoder().String(name) // every byte has a letter
		}
		if strings.HasPrefix(name, "__MACOSX/") || strings.HasPrefix(path.Base(name), "._") {
			continue
		}
		m := member{name, f.Open, f.UncompressedSize64}
		members = append(members, m)
		if _, extension := splitName(name); extension != ".shp" && extension != ".zip" &&
			slices.Contains(Extensions, extension) {
			others = append(others, m)
			names = append(names, name)
		}
	}
	if layers := shapefilesAmong(members); len(layers) > 0 {
		return layers, nil
	}
	if len(others) == 0 {
		return nil, errors.New("the archive holds no shapefile of polygons, GeoJSON, TopoJSON or GeoPackage")
	}
	if len(others) > 1 {
		return nil, fmt.Errorf("the archive holds several maps: %s; unpack the one to use", quoted(names))
	}
	data, err := others[0].read()
	if err != nil {
		return nil, err
	}
	return unzippedLayers(text.File{Name: file.Name, Data: data})
}
