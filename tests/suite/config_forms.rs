//! Configs and JSON as people save them give the same bytes as a clean file.

use crate::support::*;

pub fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

/// `text` in each encoding and with each kind of line end.
fn encodings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{FEFF}{text}");
    vec![
        ("UTF-8 with a BOM", marked.clone().into()),
        ("UTF-16", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16, big-endian", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a BOM", utf16(text, u16::to_le_bytes)),
        (
            "UTF-8 that claims to be UTF-16",
            text.replace("utf-8", "utf-16").into(),
        ),
        (
            "Windows-1252",
            encoding_rs::WINDOWS_1252.encode(text).0.into(),
        ),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("blank lines first", format!("\n\r\n  {text}").into()),
    ]
}

fn accented_sample() -> (Sandbox, String) {
    let sandbox = sample();
    let textures = "Heraldry/Public/Heraldry/Assets/Textures";
    std::fs::rename(
        sandbox.path(&format!("{textures}/Shield_BM.dds")),
        sandbox.path(&format!("{textures}/Écu (œuvre) [2].dds")),
    )
    .unwrap();
    let clean = sandbox
        .text(SAMPLE_CONFIG)
        .replace("Shield_BM", "Écu (œuvre) [2]")
        .replace(SHIELD, "écu");
    sandbox.write(SAMPLE_CONFIG, &clean);
    (sandbox, clean)
}

#[test]
fn every_form_of_a_config_gives_the_same_set() {
    let (sandbox, clean) = accented_sample();
    sandbox.vtex(&format!("build {SAMPLE_CONFIG}")).ok();
    let expected = sandbox.files("Heraldry/Public");
    let changed = |changes: &[(&str, &str)]| {
        assert!(changes.iter().all(|(from, _)| clean.contains(from)));
        changes
            .iter()
            .fold(clean.clone(), |text, (from, to)| text.replace(from, to))
            .into_bytes()
    };
    let section = |name: &str| {
        &clean[clean.find(&format!("<{name}>")).unwrap()
            ..clean.find(&format!("</{name}>")).unwrap() + name.len() + 3]
    };
    let mut forms = encodings(&clean);
    forms.extend([
        ("comments", changed(&[("<?xml", "<!-- first --><?xml"), ("Best", "Be<!-- - -->st"), ("<Textures>", "<Textures><!-- <Texture/> -->")])),
        ("spaces", changed(&[("Best", "\n Best\t"), ("\"Albedo\"", "' Albedo '"), (".dds\"", ".dds \""), ("<SourceTextures>", "<SourceTextures> ")])),
        ("letter case", changed(&[("Best", "bEST"), ("Normal", "NORMAL"), ("X8Y8Z8W8", "x8y8z8w8"), ("Public/Heraldry/Assets", "PUBLIC/heraldry/assets"), ("Écu (œ", "éCU (Œ")])),
        ("letter case in tags", changed(&[("Compression>", "compression>"), ("Source=", "source="), ("Paths>", "PATHS>")])),
        ("decomposed accents", changed(&[("Écu", "E\u{301}cu")])),
        ("slashes", changed(&[("Public/Heraldry/Assets/", ".\\Public\\Heraldry//Assets\\"), ("</SourceT", "\\</SourceT"), ("</VirtualT", "/</VirtualT")])),
        ("an absolute path", changed(&[("<SourceTextures>", &format!("<SourceTextures>{}/", sandbox.path("Heraldry").display())), ("<VirtualTextures>", "<VirtualTextures>../../")])),
        ("no optional sections", changed(&[(section("Layers"), ""), (section("TileSetConfig"), "")])),
        ("sections in another order", changed(&[(section("Paths"), ""), ("</TileSet>", &format!("{}</TileSet>", section("Paths")))])),
        ("defaults spelt out", changed(&[("<Compression>", "<EmbedMips>TRUE</EmbedMips><FastBuild>False</FastBuild><TileWidth>128</TileWidth><Compression>")])),
    ]);
    for (form, bytes) in forms {
        sandbox.remove(SAMPLE_SET);
        sandbox.write(SAMPLE_CONFIG, bytes);
        sandbox.vtex(&format!("build {SAMPLE_CONFIG}")).ok();
        assert_eq!(sandbox.files("Heraldry/Public"), expected, "{form}");
    }
}

#[test]
fn names_in_other_scripts_survive_the_round_trip_in_a_declared_code_page() {
    let sandbox = Sandbox::new();
    sandbox.config("Плащи", &[sets::texture("плащ", 128, 128)], "");
    let text = sandbox
        .text("Плащи/VTexConfig.xml")
        .replace("utf-8", "windows-1251");
    sandbox.write(
        "Плащи/VTexConfig.xml",
        encoding_rs::WINDOWS_1251.encode(&text).0,
    );
    sandbox.vtex("build Плащи").clean();
    sandbox.vtex("extract Плащи/Built ПЛАЩ -o 出力").clean();
    sandbox.vtex("build 出力").clean();
    assert_eq!(sandbox.files("出力/Built"), sandbox.files("Плащи/Built"));
}

#[test]
fn every_form_of_the_mappings_gives_the_same_file() {
    let (sandbox, _) = accented_sample();
    let clean =
        sandbox
            .text(SAMPLE_MAPPINGS)
            .replacen('{', "{\n  \"Author\": \"Zoë // /* \\\" \",", 1);
    let updated = |bytes: &[u8]| {
        sandbox.write(SAMPLE_MAPPINGS, bytes);
        sandbox
            .vtex(&format!("build {SAMPLE_CONFIG} --mappings"))
            .ok();
        sandbox.text(SAMPLE_MAPPINGS)
    };
    let expected = updated(clean.as_bytes());
    assert!(
        expected.contains("Zoë // /*") && expected.contains("écu") && !expected.contains(SHIELD),
        "{expected}"
    );
    let mut forms = encodings(&clean);
    forms.extend([
        (
            "comments",
            format!("// top\n{}", clean.replace('[', "[ /* a\nlist */")).into_bytes(),
        ),
        (
            "letter case",
            clean
                .replace("GTexName", "gtexname")
                .replace("Mappings", "mappings")
                .replace("Public/", "PUBLIC/")
                .into(),
        ),
        (
            "slashes and spaces",
            clean
                .replace("\"Public/", "\" Public\\\\")
                .replace(BANNER, &format!(" {BANNER} "))
                .into(),
        ),
    ]);
    for (form, bytes) in forms {
        assert_eq!(updated(&bytes), expected, "{form}");
    }
}

#[test]
fn line_numbers_count_the_blank_lines_before_the_declaration() {
    let sandbox = sample();
    sandbox.write(
        SAMPLE_CONFIG,
        format!(
            "\n\n{}",
            sandbox.text(SAMPLE_CONFIG).replace("<Paths>", "<Paths <")
        ),
    );
    sandbox
        .vtex(&format!("build {SAMPLE_CONFIG}"))
        .fails("line 5, column 10");
}

#[test]
fn a_misspelt_section_gets_a_suggestion() {
    let sandbox = sample();
    sandbox.replace(SAMPLE_CONFIG, "TileSetConfig", "TileSetConfg");
    sandbox
        .vtex(&format!("build {SAMPLE_CONFIG}"))
        .fails("Did you mean \"TileSetConfig\"?");
}

/// Other systems cannot hold both files.
#[cfg(target_os = "linux")]
#[test]
fn two_files_that_differ_only_in_case_are_both_named() {
    let sandbox = sample();
    sandbox.write(
        "Heraldry/Public/Heraldry/Assets/Textures/shield_bm.dds",
        dds::bc3(256, 256, 1),
    );
    sandbox
        .vtex(&format!("build {SAMPLE_CONFIG}"))
        .fails("Textures/Shield_BM.dds or Heraldry/Public/Heraldry/Assets/Textures/shield_bm.dds");
}

#[test]
fn what_lslib_finds_at_any_depth_or_twice_builds() {
    let sandbox = Sandbox::new();
    let specs = [sets::texture("t", 128, 128), sets::texture("u", 128, 128)];
    sandbox.set("Set", &specs, "Compression=LZ77");
    let clean = sandbox.text("Set/VTexConfig.xml");
    let expected = sandbox.files("Set/Built");
    let second = "<Texture Name=\"u\">";
    let late_paths = "<Paths><SourceTextures>x</SourceTextures></Paths></TileSet>";
    let forms: [(&[(&str, &str)], &str); 10] = [
        (
            &[
                ("</Textures>", ""),
                (second, &format!("</Textures>{second}")),
            ],
            "",
        ),
        (&[(second, &format!("</Textures><Textures>{second}"))], ""),
        (&[("<Textures>", ""), ("</Textures>", "")], ""),
        (
            &[
                ("<Texture ", "<Group><Texture "),
                ("</Texture>", "</Texture></Group>"),
            ],
            "<Group> means nothing",
        ),
        (
            &[
                ("<Layer ", "<Layers><Layer "),
                ("dds\"/>", "dds\"/></Layers>"),
            ],
            "is still used",
        ),
        (
            &[
                ("<Paths>", "<Setup><Paths>"),
                ("</Paths>", "</Paths></Setup>"),
            ],
            "<Setup> means nothing",
        ),
        (&[("</TileSet>", late_paths)], "This <Paths> is ignored"),
        (
            &[(
                "</TileSet>",
                "<TileSetConfig><Compression>0</Compression></TileSetConfig></TileSet>",
            )],
            "is ignored",
        ),
        (
            &[
                ("<Textures>", "<Textures><Note>x</Note>"),
                ("<Compression>", "<Author/><Compression>"),
            ],
            "<Author>",
        ),
        (&[("LZ77", "3")], ""),
    ];
    for (changes, warning) in forms {
        let change = |text: String, &(from, to): &(&str, &str)| text.replace(from, to);
        let config = changes.iter().fold(clean.clone(), change);
        sandbox.write("Set/VTexConfig.xml", &config);
        sandbox.remove("Set/Built/Set.gts");
        let run = sandbox.vtex("build Set").ok().says(warning);
        assert_eq!(
            run.err.is_empty(),
            warning.is_empty(),
            "{}",
            run.transcript()
        );
        assert_eq!(sandbox.files("Set/Built"), expected, "{config}");

        // `extract` finds the same textures in it, and can add another.
        let added = vtex::internals::add_to_config(config.as_bytes(), "u").unwrap();
        assert_eq!(added.matches(second).count(), 1, "{added}");
        let added = vtex::internals::add_to_config(config.as_bytes(), "v").unwrap();
        assert!(
            vtex::internals::add_to_config(added.as_bytes(), "w").is_some(),
            "{added}"
        );
    }
}

#[test]
fn compression_may_be_one_of_lslibs_numbers() {
    let sandbox = Sandbox::new();
    let specs = [sets::texture("t", 128, 128)];
    for (number, name) in ["Uncompressed", "Best", "LZ4", "LZ77"]
        .into_iter()
        .enumerate()
    {
        let by_name = sandbox.read(&sandbox.set("Set", &specs, &format!("Compression={name}")));
        let by_number = sandbox.read(&sandbox.set("Set", &specs, &format!("Compression={number}")));
        assert!(by_name == by_number, "{name}");
    }
}
