package models

import (
	"os"
	"strconv"
	"strings"
)

var xs = func() (m []struct {
	k string
	v int
}) {
	for _, f := range strings.Fields(os.Getenv("X")) {
		k, v, _ := strings.Cut(f, "=")
		n, _ := strconv.Atoi(v)
		m = append(m, struct {
			k string
			v int
		}{k, n})
	}
	return
}()

func X(k string, d int) int {
	for i := range xs {
		if xs[i].k == k {
			return xs[i].v
		}
	}
	return d
}
