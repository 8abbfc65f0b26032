package kernel

import (
	"bytes"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"example.org/graunt/internal/notebook/ipynb"
)

const (
	protocolVersion = "5.3"
	delimiter       = "<IDS|MSG>"
)

type header struct {
	ID       string `json:"msg_id"`
	Session  string `json:"session"`
	Username string `json:"username"`
	Date     string `json:"date"`
	Type     string `json:"msg_type"`
	Version  string `json:"version"`
}

// message is a request whose signature was right.
type message struct {
	identities [][]byte
	header
	rawHeader, content []byte
}

// fields is the content of a message that the kernel sends.
type fields map[string]any

// signer signs with the connection's key. An empty key turns signing off, as the protocol says.
type signer struct {
	key     []byte
	session string
}

func (s signer) sign(parts [][]byte) []byte {
	if len(s.key) == 0 {
		return []byte{}
	}
	mac := hmac.New(sha256.New, s.key)
	for _, part := range parts {
		mac.Write(part)
	}
	return hex.AppendEncode(nil, mac.Sum(nil))
}

func (s signer) decode(frames [][]byte) (message, error) {
	at := slices.IndexFunc(frames, func(f []byte) bool { return bytes.Equal(f, []byte(delimiter)) })
	if at < 0 || len(frames) < at+6 {
		return message{}, errors.New("it is malformed")
	}
	signature, parts := frames[at+1], frames[at+2:at+6]
	if len(s.key) > 0 && !hmac.Equal(signature, s.sign(parts)) {
		return message{}, errors.New("its signature is wrong")
	}
	m := message{identities: frames[:at], rawHeader: parts[0], content: parts[3]}
	return m, json.Unmarshal(parts[0], &m.header)
}

// encode returns the frames of a message in answer to parent.
func (s signer) encode(identities [][]byte, parent message, kind string, content fields) [][]byte {
	own := header{rand.Text(), s.session, "graunt", time.Now().UTC().Format("2006-01-02T15:04:05.000000Z"), kind, protocolVersion}
	parts := [][]byte{ipynb.Raw(own), parent.rawHeader, []byte("{}"), ipynb.Raw(content)}
	return slices.Concat(identities, [][]byte{[]byte(delimiter), s.sign(parts)}, parts)
}
