//! The page size of a `.gtp` that has lost its `.gts`: it is where the second page starts.

use super::{Header, PageSpan};
use crate::format::read::{ReadAt, Record};
use crate::format::{FormatError, require};
use crate::limits;

/// Padding that is not zeros shows within this many bytes.
const JUNK_BYTES: u64 = 16;

pub fn of(file: &(impl ReadAt + ?Sized)) -> Result<u32, FormatError> {
    let largest = file.size().min(limits::PAGE_BYTES.most);
    let chunks = PageSpan::new(0, largest as u32).chunks(file)?;
    let ends = chunks
        .iter()
        .map(|chunk| chunk.payload_offset + u64::from(chunk.header.size));
    let used = ends.max().unwrap_or(Header::SIZE + u32::SIZE);
    let Some(next) = first_nonzero(file, used, file.size().min(largest + u32::SIZE))? else {
        limits::PAGE_BYTES.check(file.size())?;
        return Ok(largest as u32);
    };

    // A count of chunks can start with a zero byte or two.
    let after_padding = (next.saturating_sub(2).max(used)..=next.min(largest)).rev();
    let page_counts = (2..=limits::PAGES.most).rev();
    let whole_parts = page_counts
        .filter(|&count| file.size().is_multiple_of(count))
        .map(|count| file.size() / count)
        .filter(|size| (used..=largest).contains(size));
    let mut sizes = after_padding.chain(whole_parts).map(|size| size as u32);
    if let Some(size) = sizes.find(|&size| PageSpan::new(1, size).starts_like_a_page(file)) {
        return Ok(size);
    }
    let is_one_page = next < used + JUNK_BYTES && largest == file.size();
    require!(
        is_one_page,
        "it is damaged, since what follows its first page, at {next}, is not a page's list of \
         chunks"
    );
    Ok(largest as u32)
}

fn first_nonzero(
    file: &(impl ReadAt + ?Sized),
    start: u64,
    end: u64,
) -> Result<Option<u64>, FormatError> {
    const STEP_BYTES: u64 = 1 << 16;
    for offset in (start..end).step_by(STEP_BYTES as usize) {
        let bytes = file.bytes("a page", offset, STEP_BYTES.min(end - offset))?;
        if let Some(at) = bytes.iter().position(|&byte| byte != 0) {
            return Ok(Some(offset + at as u64));
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::format::{Chunk, Codec, Gtp, Guid, Page};

    fn file(page_size: u32, pages: &[Vec<Vec<u8>>]) -> Vec<u8> {
        let chunk = |payload: &Vec<u8>| Chunk {
            codec: Codec::BC,
            parameter_block: 1,
            payload: payload.clone(),
        };
        let page = |payloads: &Vec<Vec<u8>>| Page {
            chunks: payloads.iter().map(chunk).collect(),
        };
        let gtp = Gtp {
            version: 4,
            guid: Guid([7; 16]),
            pages: pages.iter().map(page).collect(),
        };
        gtp.to_bytes(page_size).unwrap()
    }

    proptest! {
        #[test]
        fn any_size_is_found(
            size in 300..5000u32,
            pages in prop::collection::vec(prop::collection::vec(prop::collection::vec(0..3u8, 0..50), 1..4), 1..6),
        ) {
            prop_assert_eq!(Gtp::page_size_of(&file(size, &pages)).unwrap(), size);
        }
    }

    #[test]
    fn a_count_that_starts_with_zero_and_junk_in_the_padding_do_not_mislead() {
        let mut bytes = file(8192, &[vec![vec![1]], vec![vec![2]; 256]]);
        assert_eq!(Gtp::page_size_of(&bytes).unwrap(), 8192);
        bytes[45..8192].fill(0xAD);
        assert_eq!(Gtp::page_size_of(&bytes).unwrap(), 8192);
        assert_eq!(Gtp::page_size_of(&bytes[..8192]).unwrap(), 8192);
    }

    #[test]
    fn a_damaged_second_page_is_not_taken_for_padding() {
        let mut bytes = file(1000, &[vec![vec![1]], vec![vec![2]]]);
        bytes[1000..1004].fill(0xFF);
        assert!(
            Gtp::page_size_of(&bytes)
                .unwrap_err()
                .to_string()
                .contains("at 1000")
        );
    }
}
