//! Takes colour, or all but ASCII, out of a finished frame.

use ratatui::buffer::Buffer;
use ratatui::style::Color;
use unicode_width::UnicodeWidthStr;

use super::Theme;

pub(super) fn simplify(frame: &mut Buffer, theme: Theme) {
    // The second letter for a character that was two columns wide.
    let mut spill = None;
    for cell in &mut frame.content {
        // Under NO_COLOR, crossterm turns any change of colour into a reset of bold and reverse.
        if !theme.colour {
            (cell.fg, cell.bg) = (Color::Reset, Color::Reset);
        }
        if let Some(letter) = spill.take() {
            cell.set_char(letter);
        } else if theme.ascii && !cell.symbol().is_ascii() {
            let character = cell.symbol().chars().next().unwrap_or(' ');
            let spelt = deunicode::deunicode_char(character).unwrap_or("?");
            let mut letters = spelt.chars().filter(|letter| !letter.is_control());
            let first = stand_in(character).or(letters.next()).unwrap_or('?');
            spill = letters.next().filter(|_| cell.symbol().width() > 1);
            cell.set_char(first);
        }
    }
}

fn stand_in(character: char) -> Option<char> {
    Some(match character {
        '\u{2800}'..='\u{28ff}' => for_dots(character as u8),
        '─' => '-',
        '│' => '|',
        '╭' | '╮' | '╰' | '╯' => '+',
        '━' => '=',
        '┈' => '.',
        '…' => '~',
        '█' | '■' => '#',
        '▓' => '%',
        '▒' => '=',
        '░' => ':',
        '●' | '•' => '*',
        '◆' => '@',
        '○' => 'o',
        '▲' => '&',
        '×' => 'x',
        '→' | '›' => '>',
        '←' => '<',
        '↑' => '^',
        '↓' => 'v',
        '↗' | '↙' => '/',
        '↖' | '↘' => '\\',
        _ => return None,
    })
}

/// The character that looks most like a cell of Braille dots.
fn for_dots(dots: u8) -> char {
    let rows = |bits: [u8; 4]| (0..4).filter(|&row| dots & bits[row] != 0).collect::<Vec<_>>();
    let (left, right) = (rows([1, 2, 4, 0x40]), rows([8, 0x10, 0x20, 0x80]));
    let mean = |rows: &[usize]| rows.iter().sum::<usize>() as f64 / rows.len() as f64;
    let all = [&left[..], &right[..]].concat();
    let tall = all.iter().max().unwrap_or(&0) - all.iter().min().unwrap_or(&0);
    // It is NaN, and so neither large nor small, unless both columns have dots.
    let slope = mean(&right) - mean(&left);
    match all.len() {
        0 => ' ',
        1 => {
            if mean(&all) < 2.0 {
                '\''
            } else {
                '.'
            }
        }
        7.. => '#',
        _ if tall >= 2 && slope >= 1.0 => '\\',
        _ if tall >= 2 && slope <= -1.0 => '/',
        2 if tall >= 2 || slope.is_nan() => ':',
        _ if tall >= 2 => {
            if slope.is_nan() {
                '|'
            } else {
                '+'
            }
        }
        _ if mean(&all) > 2.4 => '_',
        _ => '-',
    }
}
