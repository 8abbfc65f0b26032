package kernel

import (
	"bytes"
	"testing"
)

func FuzzMessage(f *testing.F) {
	f.Add([]byte("id|" + delimiter + `||{"msg_type":"execute_request"}|{}|{}|{"code":"1"}`))
	f.Fuzz(func(t *testing.T, joined []byte) {
		frames := bytes.Split(joined, []byte("|"))
		if _, err := (signer{key: []byte("secret")}).decode(frames); err == nil {
			t.Error("a message without the signature was accepted")
		}
		if request, err := (signer{}).decode(frames); err == nil {
			if _, err := (signer{}).decode(signer{}.encode(nil, request, "reply", fields{})); err != nil {
				t.Errorf("the reply is malformed: %v", err)
			}
		}
	})
}
