//! Walks an XML text element by element, without building a tree.
//!
//! GTK's files have 25 MB, of which an import wants a few percent. So the [`Hasty`] walker does not read what it skips,
//! and gives up at whatever is unusual. The caller then starts again with the [`Careful`] one, which finds and names
//! any flaw.

mod careful;
mod element;
mod hasty;
mod walker;

pub use careful::Careful;
pub use element::Element;
pub use hasty::Hasty;
pub use walker::{Problem, Walker};

#[cfg(test)]
mod tests {
    use super::*;

    /// What a reader would see. It skips `<field>` and `<other>`.
    fn seen<'t>(mut walker: impl Walker<'t>) -> Result<Vec<String>, Problem> {
        let (root, mut seen) = (walker.root()?, Vec::new());
        while let Some(child) = walker.child(&root)? {
            seen.push(format!("{} {:?}", child.name(), child.get_each(["name", "c:type", "type"])));
            match child.name() {
                "doc" => seen.push(walker.text(&child)?.into()),
                _ => walker.skip(&child)?,
            }
        }
        Ok(seen)
    }

    #[test]
    fn both_walkers_see_the_same() {
        let children = [
            r#"<field c:type="b" glib:type-name="c"\n name="a"><doc>x</doc></field>"#,
            r#"<other name='a "b"' type = "it's"><other><a/></other><!-- </a> --></other >"#,
            r#"<other type=" name=" name="a>b"/><other name="/>"/><other name="a"type="b" name="c"/>"#,
            "<doc>\u{E9} &lt;a&gt; &#65;</doc><doc/><doc></doc>",
        ];
        for child in children {
            let text =
                format!("\u{FEFF}<?xml version=\"1.0\"?><!-- <a> --><root>\n {}</root>", child.replace("\\n", "\n"));
            assert_eq!(seen(Hasty::new(&text)).unwrap(), seen(Careful::new(&text)).unwrap(), "{text}");
        }
    }

    #[test]
    fn the_hasty_walker_gives_up_at_a_flaw_or_at_what_is_rare() {
        let flawed =
            ["<other>", "<other><a></b></other>", "<doc>a</dock>", "<doc>a & b</doc>", "&", r#"<a b="c>"#, "<"];
        let rare =
            ["<doc><![CDATA[a]]></doc>", "<doc>&nbsp;</doc>", "<doc>a<b/></doc>", "<field><!-- </field> --></field>"];
        for child in flawed.iter().chain(&rare) {
            let text = format!("<root>{child}</root>");
            assert!(seen(Hasty::new(&text)).is_err(), "{text}");
            assert_eq!(seen(Careful::new(&text)).is_ok(), rare.contains(child), "{text}");
        }
    }
}
