//go:build ignore

// This program lists every exported name of the module in the working directory, with the fields and
// methods of its types. It looks through aliases, so a type that has moved behind one keeps its lines.
package main

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"log"
	"os"
	"os/exec"
	"strings"
)

func main() {
	list := exec.Command("go", "list", "-export", "-f", "{{.Name}} {{.ImportPath}} {{.Export}}", "./...")
	list.Stderr = os.Stderr
	listing, err := list.Output()
	if err != nil {
		log.Fatal(err)
	}
	for line := range strings.Lines(string(listing)) {
		words := strings.SplitN(strings.TrimSpace(line), " ", 3)
		name, path, compiled := words[0], words[1], words[2]
		if name == "main" {
			continue
		}
		open := func(string) (io.ReadCloser, error) { return os.Open(compiled) }
		pkg, err := importer.ForCompiler(token.NewFileSet(), "gc", open).Import(path)
		if err != nil {
			log.Fatal(err)
		}
		for _, name := range pkg.Scope().Names() {
			if token.IsExported(name) {
				describe(path+"."+name, pkg.Scope().Lookup(name))
			}
		}
	}
}

func describe(name string, object types.Object) {
	fmt.Println(name)
	if _, isType := object.(*types.TypeName); !isType {
		return
	}
	t := object.Type()
	members := fields(t)
	if !types.IsInterface(t) {
		t = types.NewPointer(t)
	}
	for method := range types.NewMethodSet(t).Methods() {
		members = append(members, method.Obj().Name())
	}
	for _, member := range members {
		if token.IsExported(member) {
			fmt.Println(name + "." + member)
		}
	}
}

// fields returns the names of a struct's fields, with those of the structs that it embeds.
func fields(t types.Type) []string {
	if pointer, is := t.Underlying().(*types.Pointer); is {
		t = pointer.Elem()
	}
	structure, is := t.Underlying().(*types.Struct)
	if !is {
		return nil
	}
	var names []string
	for field := range structure.Fields() {
		names = append(names, field.Name())
		if field.Embedded() {
			names = append(names, fields(field.Type())...)
		}
	}
	return names
}
