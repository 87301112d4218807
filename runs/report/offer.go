package report

import (
	"archive/zip"
	"bytes"
)

// zipped returns an archive of one file.
func zipped(name string, data []byte) []byte {
	var b bytes.Buffer
	archive := zip.NewWriter(&b)
	file, _ := archive.Create(name) // a buffer takes every write
	_, _ = file.Write(data)
	_ = archive.Close()
	return b.Bytes()
}
