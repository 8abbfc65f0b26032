// Package pages allocates large slices. Filling one takes a page fault for
// every 4 KiB, which costs more than parsing them, unless the system gives huge pages.
package pages

import "unsafe"

// Huge is the size of a huge page on the usual processors.
const Huge = 2 << 20

// Make is make for a slice that will be filled soon, and whose elements hold no pointers.
func Make[T any](n int) []T {
	s := make([]T, n)
	var element T
	if size := n * int(unsafe.Sizeof(element)); size >= 2*Huge {
		adviseHuge(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size))
	}
	return s
}
