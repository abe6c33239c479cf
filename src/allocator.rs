//! The program's allocator: mimalloc, but for two sizes of block.
//!
//! mimalloc cuts the time that page faults and small allocations take. But it copies a block to grow
//! it, and keeps freed memory for a while. For the arrays of a large circuit that is a third more
//! memory. So a large block is a mapping, which grows with no copy and goes back to the system at once.
//!
//! For blocks of middle size, mimalloc sets aside up to 4 MiB for each size class and thread, in huge
//! pages that the system must clear. That doubles the memory of a short run. They go to the C library.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ops::Range;
use std::ptr;

use mimalloc::MiMalloc;

/// The bytes of a block of middle size.
const MIDDLE: Range<usize> = 10 << 10..(512 << 10) + 1;
/// The fewest bytes of a large block. Below this, memory that is used again saves more than a mapping does.
const LARGE: usize = 4 << 20;
/// A mapping has a whole number of huge pages, so that the system aligns it to them.
const HUGE_PAGE: usize = 2 << 20;
const PAGE: usize = 4096;

pub struct Allocator;

/// Where a block comes from.
enum Origin {
    MiMalloc,
    System,
    /// With its length.
    Mapping(usize),
}

#[inline]
fn origin(size: usize, layout: Layout) -> Origin {
    if MIDDLE.contains(&size) {
        Origin::System
    } else if size >= LARGE && layout.align() <= PAGE {
        Origin::Mapping(size.next_multiple_of(HUGE_PAGE))
    } else {
        Origin::MiMalloc
    }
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

// SAFETY: a block's layout alone says where it comes from, and how long its mapping is. So each block goes
// back there, under the caller's guarantees. A mapping is aligned to a page.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match origin(layout.size(), layout) {
            Origin::MiMalloc => unsafe { MiMalloc.alloc(layout) },
            Origin::System => unsafe { System.alloc(layout) },
            Origin::Mapping(length) => map(length),
        }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        match origin(layout.size(), layout) {
            Origin::MiMalloc => unsafe { MiMalloc.alloc_zeroed(layout) },
            Origin::System => unsafe { System.alloc_zeroed(layout) },
            Origin::Mapping(length) => map(length),
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match origin(layout.size(), layout) {
            Origin::MiMalloc => unsafe { MiMalloc.dealloc(block, layout) },
            Origin::System => unsafe { System.dealloc(block, layout) },
            Origin::Mapping(length) => _ = unsafe { libc::munmap(block.cast(), length) },
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        match (origin(layout.size(), layout), origin(size, layout)) {
            (Origin::MiMalloc, Origin::MiMalloc) => unsafe { MiMalloc.realloc(block, layout, size) },
            (Origin::System, Origin::System) => unsafe { System.realloc(block, layout, size) },
            (Origin::Mapping(old), Origin::Mapping(new)) => {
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
    let Range { start, end } = MIDDLE;
    for capacity in [start - 1, start, end - 1, end, LARGE - 1, LARGE, LARGE + 1, 3 * LARGE, LARGE, start, 4]
    {
        bytes.reserve_exact(capacity - 3);
        bytes.shrink_to(capacity);
        bytes.spare_capacity_mut()[capacity - 4].write(4);
        assert_eq!((&bytes[..], bytes.capacity()), (&[1, 2, 3][..], capacity));
    }
    for last in [start, LARGE] {
        assert_eq!(std::hint::black_box(vec![0u8; last + 1])[last], 0);
    }
}
