module github.com/dovetail/dovetail

go 1.26
