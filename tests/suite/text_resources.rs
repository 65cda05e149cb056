//! `.lsx` and `.loca.xml` files, which `pack` compiles.

use std::collections::BTreeMap;

use proptest::prelude::*;
use vtex::internals::{LsfNode, archive_entries, compile_loca, compile_lsx, lsf_nodes, read_loca};

use crate::support::painter::*;
use crate::support::*;

const BANK: &str = "MyMod/Public/MyMod/Content/Bank";

fn lsx(attributes: &str) -> String {
    format!("<save>\n<region id=\"R\">\n<node id=\"Root\">\n{attributes}\n</node></region></save>")
}

fn named(name: &str) -> String {
    lsx(&format!(
        r#"<attribute id="Name" type="LSString" value="{name}"/>"#
    ))
}

fn texts(loca: &[u8]) -> Vec<(String, String)> {
    let mut texts = Vec::new();
    let take = |handle: &str, text: &[u8]| {
        texts.push((handle.to_owned(), String::from_utf8(text.to_vec()).unwrap()))
    };
    read_loca(loca, take).unwrap();
    texts
}

#[test]
fn texts_are_compiled_into_the_archive_and_nowhere_else() {
    let sandbox = Sandbox::with_grass("");
    sandbox.vtex("pack MyMod").clean();
    let usual = sandbox.names_in(ARCHIVE);
    for name in [
        "Content/A.lsx",
        "RootTemplates/B.LSX",
        "Other/C.lsf.lsx",
        "Other/D.lsfx.lsx",
        "Other/E.lsx",
    ] {
        sandbox.write(&format!("MyMod/Public/MyMod/{name}"), named(name));
    }
    let xml = r#"<contentList><content contentuid="h1">A &lt;b&gt; é</content></contentList>"#;
    sandbox.write("MyMod/Localization/English/F.loca.xml", xml);
    sandbox.write("MyMod/Localization/English/G.xml", xml);
    let before = sandbox.names("MyMod");
    sandbox.vtex("pack MyMod").clean();
    assert_eq!(sandbox.names("MyMod"), before);

    let mut entries = archive_entries(&sandbox.path(ARCHIVE)).unwrap();
    entries.retain(|(name, _)| !usual.contains(name));
    let names: Vec<_> = entries
        .iter()
        .map(|(name, _)| name.rsplit('/').next().unwrap())
        .collect();
    assert_eq!(
        names,
        [
            "F.loca", "G.xml", "A.lsf", "C.lsf", "D.lsfx", "E.lsx", "B.lsf"
        ]
    );
    let loca = [
        &b"LOCA\x01\0\0\0\x52\0\0\0h1"[..],
        &[0; 62],
        b"\x01\0\x09\0\0\0",
        "A <b> é\0".as_bytes(),
    ];
    assert_eq!(entries[0].1, loca.concat());
    assert_eq!(
        lsf_nodes(&entries[2].1, &["Name"]).unwrap()[0].attributes["Name"],
        "Content/A.lsx"
    );

    assert_eq!(
        sandbox.vtex("status MyMod --json").json()["archive"],
        "current"
    );
    sandbox.write("MyMod/Public/MyMod/Content/A.lsx", named("other"));
    assert_eq!(
        sandbox.vtex("status MyMod --json").json()["archive"],
        "stale"
    );
}

#[test]
fn a_twin_is_packed_as_it_is_and_told_of_if_it_differs() {
    let sandbox = Sandbox::with_grass("");
    let twin = compile_lsx(&named("a").replace(
        "<save>",
        "<save><version lslib_meta=\"lsf_keys_adjacency\"/>",
    ))
    .unwrap();
    sandbox.write(&format!("{BANK}.lsf"), &twin);
    sandbox.write(&format!("{BANK}.lsf.lsx"), named("a"));
    sandbox.vtex("pack MyMod").clean();

    sandbox.write(&format!("{BANK}.lsf.lsx"), named("b"));
    sandbox
        .vtex("pack MyMod")
        .ok()
        .says("Bank.lsf, which does not say the same as");
    assert!(
        archive_entries(&sandbox.path(ARCHIVE))
            .unwrap()
            .iter()
            .any(|(_, bytes)| *bytes == twin)
    );
    sandbox.remove(&format!("{BANK}.lsf"));
    sandbox.vtex("pack MyMod").clean();
}

#[test]
fn a_flaw_is_told_with_its_line_and_the_text_is_packed() {
    for (attributes, words) in [
        (
            r#"<attribute id="A" type="uint8" value="256"/>"#,
            "does not fit its type, uint8",
        ),
        (
            r#"<attribute id="A" type="int8" value="-129"/>"#,
            "does not fit",
        ),
        (
            r#"<attribute id="A" type="float" value="1,5"/>"#,
            "does not fit",
        ),
        (
            r#"<attribute id="A" type="fvec3" value="1 2"/>"#,
            "does not fit",
        ),
        (
            r#"<attribute id="A" type="guid" value=""/>"#,
            "does not fit",
        ),
        (r#"<attribute id="A" type="18" value=""/>"#, "is a mat4x4"),
        (
            r#"<attribute id="A" type="TranslatedFSString"/>"#,
            "is a TranslatedFSString",
        ),
        (
            r#"<attribute id="A" type="text" value=""/>"#,
            "no type \"text\"",
        ),
        (
            r#"<attribute id="A" type="1" value=""/><attribute id="A" type="1" value=""/>"#,
            "twice",
        ),
        (r#"<atribute id="A"/>"#, "does not belong there"),
        (
            r#"<attribute id="A" type="22" value="a & b"/>"#,
            "Write &amp;",
        ),
    ] {
        let (line, problem) = compile_lsx(&lsx(attributes)).unwrap_err();
        assert!(
            line == 4 && problem.contains(words),
            "{attributes}: {line}, {problem}"
        );
    }

    let sandbox = Sandbox::with_grass("");
    sandbox.write(&format!("{BANK}.lsx"), lsx("<attribute/>"));
    sandbox
        .vtex("pack MyMod")
        .ok()
        .says("Look at its line 4. The attribute has no id.");
    assert!(
        sandbox
            .names_in(ARCHIVE)
            .contains(&"Public/MyMod/Content/Bank.lsx".to_owned())
    );
}

#[test]
fn a_vector_may_have_its_numbers_in_a_child() {
    let lsf = compile_lsx(&lsx(
        r#"<attribute id="A" type="fvec3"><float3 x="1" y="-0.5" z="2"/></attribute>"#,
    ));
    assert_eq!(
        lsf_nodes(&lsf.unwrap(), &["A"]).unwrap()[0].attributes["A"],
        "1 -0.5 2"
    );
}

#[derive(Debug, Clone)]
struct Tree {
    name: String,
    /// Each with its type and its value.
    attributes: BTreeMap<String, (&'static str, String)>,
    children: Vec<Tree>,
}

fn escaped(text: &str) -> String {
    text.chars()
        .map(|c| format!("&#{};", u32::from(c)))
        .collect()
}

impl Tree {
    fn to_xml(&self) -> String {
        let attribute = |(id, (kind, value)): (&String, &(&str, String))| {
            format!(
                r#"<attribute id="{id}" type="{kind}" value="{}"/>"#,
                escaped(value)
            )
        };
        let attributes: String = self.attributes.iter().map(attribute).collect();
        let children: String = self.children.iter().map(Self::to_xml).collect();
        format!(
            r#"<node id="{}" key="A">{attributes}<children>{children}</children></node>"#,
            self.name
        )
    }

    /// As the file is to have them.
    fn nodes(&self) -> Vec<LsfNode> {
        let attributes = self
            .attributes
            .iter()
            .map(|(id, (_, value))| (id.clone(), value.clone()));
        let own = LsfNode {
            name: self.name.clone(),
            child_count: self.children.len(),
            attributes: attributes.collect(),
        };
        let mut children: Vec<&Self> = self.children.iter().collect();
        children.sort_by_key(|child| {
            self.children
                .iter()
                .position(|other| other.name == child.name)
        });
        [own]
            .into_iter()
            .chain(children.into_iter().flat_map(Self::nodes))
            .collect()
    }
}

fn trees() -> impl Strategy<Value = Tree> {
    let value = prop_oneof![
        any::<i8>().prop_map(|number| ("int8", number.to_string())),
        any::<u16>().prop_map(|number| ("3", number.to_string())),
        any::<i64>().prop_map(|number| ("int64", number.to_string())),
        any::<u64>().prop_map(|number| ("uint64", number.to_string())),
        any::<[f32; 2]>().prop_map(|[x, y]| ("fvec2", format!("{x} {y}"))),
        any::<u128>().prop_map(|bits| ("guid", uuid::Uuid::from_u128(bits).to_string())),
        "True|False".prop_map(|word| ("bool", word)),
        "\\PC{0,9}".prop_map(|text| ("LSString", text)),
    ];
    let leaf = ("[a-c]", prop::collection::btree_map("[A-D]", value, 0..4)).prop_map(
        |(name, attributes)| Tree {
            name,
            attributes,
            children: Vec::new(),
        },
    );
    leaf.clone().prop_recursive(3, 30, 5, move |child| {
        (leaf.clone(), prop::collection::vec(child, 0..5))
            .prop_map(|(parent, children)| Tree { children, ..parent })
    })
}

proptest! {
    #[test]
    fn a_compiled_tree_reads_back(roots in prop::collection::vec(trees(), 0..3), layout in "|,lsf_adjacency|,lsf_keys_adjacency") {
        let regions: String = roots.iter().map(|root| format!("<region>{}</region>", root.to_xml())).collect();
        let lsf = compile_lsx(&format!(r#"<save><version lslib_meta="bswap_guids{layout}"/>{regions}</save>"#)).unwrap();
        let expected: Vec<_> = roots.iter().flat_map(Tree::nodes).collect();
        prop_assert_eq!(lsf_nodes(&lsf, &["A", "B", "C", "D"]).unwrap(), expected);
    }

    #[test]
    fn compiled_texts_read_back(contents in prop::collection::vec(("h[0-9a-g]{1,62}", "\\PC{0,20}"), 0..6)) {
        let element = |(handle, text): &(String, String)| format!(r#"<content contentuid="{handle}">{}</content>"#, escaped(text));
        let elements: String = contents.iter().map(element).collect();
        let loca = compile_loca(&format!("<contentList>{elements}</contentList>")).unwrap();
        let expected: Vec<_> = contents.into_iter().map(|(handle, text)| (handle, text + "\0")).collect();
        prop_assert_eq!(texts(&loca), expected);
    }
}
