// Package text turns the bytes of a text file into UTF-8.
package text

import (
	"bytes"
	"errors"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
)

// KnownEncoding tells whether Decode accepts the label.
func KnownEncoding(label string) bool {
	_, err := htmlindex.Get(label)
	return err == nil
}

// Decode returns the text without its byte-order mark.
func Decode(data []byte, label string) (text []byte, guessed bool, err error) {
	var from encoding.Encoding
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe")), bytes.HasPrefix(data, []byte("\xfe\xff")):
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case label != "":
		if from, err = htmlindex.Get(label); err != nil {
			return nil, false, errors.New("the encoding is not known")
		}
	case utf8.Valid(data):
		return bytes.TrimPrefix(data, []byte("\ufeff")), false, nil
	default:
		from, guessed = charmap.Windows1252, true
	}
	text, err = from.NewDecoder().Bytes(data)
	return bytes.TrimPrefix(text, []byte("\ufeff")), guessed, err
}
