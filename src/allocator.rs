//! The program's allocator: mimalloc, and for each large block a mapping of its own.
//!
//! mimalloc cuts the time that page faults and small allocations take. But it copies a block to grow
//! it, and keeps freed memory for a while. For the arrays of a large circuit that is a third more
//! memory. A mapping grows with no copy, and goes back to the system at once.

use std::alloc::{GlobalAlloc, Layout};
use std::ptr;

use mimalloc::MiMalloc;

/// The fewest bytes of a large block. Below this, memory that is used again saves more than a mapping does.
const LARGE: usize = 4 << 20;
/// A mapping has a whole number of huge pages, so that the system aligns it to them.
const HUGE_PAGE: usize = 2 << 20;
const PAGE: usize = 4096;

pub struct Allocator;

/// The length of the block's mapping, if it is large.
#[inline]
fn mapped(size: usize, layout: Layout) -> Option<usize> {
    (size >= LARGE && layout.align() <= PAGE).then(|| size.next_multiple_of(HUGE_PAGE))
}

/// A new mapping, which is full of zeros; or null.
fn map(length: usize) -> *mut u8 {
    let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: the system chooses the address, so no memory in use is affected. The advice changes no content.
    unsafe {
        let block = libc::mmap(ptr::null_mut(), length, access, kind, -1, 0);
        if block == libc::MAP_FAILED {
            return ptr::null_mut();
        }
        libc::madvise(block, length, libc::MADV_HUGEPAGE);
        block.cast()
    }
}

// SAFETY: a block's layout alone says whether it is a mapping, and how long that is. So each block goes back
// to where it came from, under the caller's guarantees. A mapping is aligned to a page.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        mapped(layout.size(), layout).map_or_else(|| unsafe { MiMalloc.alloc(layout) }, map)
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        mapped(layout.size(), layout).map_or_else(|| unsafe { MiMalloc.alloc_zeroed(layout) }, map)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match mapped(layout.size(), layout) {
            Some(length) => _ = unsafe { libc::munmap(block.cast(), length) },
            None => unsafe { MiMalloc.dealloc(block, layout) },
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        match (mapped(layout.size(), layout), mapped(size, layout)) {
            (None, None) => unsafe { MiMalloc.realloc(block, layout, size) },
            (Some(old), Some(new)) => {
                let moved = unsafe { libc::mremap(block.cast(), old, new, libc::MREMAP_MAYMOVE) };
                if moved == libc::MAP_FAILED { ptr::null_mut() } else { moved.cast() }
            }
            _ => unsafe {
                let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                if !moved.is_null() {
                    ptr::copy_nonoverlapping(block, moved, size.min(layout.size()));
                    self.dealloc(block, layout);
                }
                moved
            },
        }
    }
}

#[test]
fn a_block_keeps_its_content_as_it_grows_and_shrinks() {
    let mut bytes = vec![1, 2, 3];
    for capacity in [LARGE - 1, LARGE, LARGE + 1, 3 * LARGE, LARGE, 4] {
        bytes.reserve_exact(capacity - 3);
        bytes.shrink_to(capacity);
        bytes.spare_capacity_mut()[capacity - 4].write(4);
        assert_eq!((&bytes[..], bytes.capacity()), (&[1, 2, 3][..], capacity));
    }
    assert_eq!(std::hint::black_box(vec![0u8; LARGE + 1])[LARGE], 0);
}
