//! `vtex pack`.

use vtex::internals::{NewValue, archive_entries, write_archive};

use crate::support::mods::{mappings_of, meta};
use crate::support::resources::{lsf, region, resource};
use crate::support::sets::texture;
use crate::support::{SAMPLE_CONFIG, Sandbox, sample};

/// Holds an archive of one part to the rules that published ones keep, byte by byte.
pub fn assert_layout(file: &[u8]) {
    let number = |bytes: &[u8]| {
        bytes
            .iter()
            .rfold(0, |number, &byte| number << 8 | usize::from(byte))
    };
    assert_eq!(&file[..8], b"LSPK\x12\0\0\0");
    assert_eq!(file[20..38], [0; 18], "flags, priority and MD5");
    assert_eq!(number(&file[38..40]), 1, "parts");
    let list = &file[number(&file[8..16])..];
    assert_eq!(
        [number(&file[16..20]), number(&list[4..8]) + 8],
        [list.len(); 2]
    );
    let mut records = vec![0; 272 * number(&list[..4])];
    assert_eq!(
        lzzzz::lz4::decompress(&list[8..], &mut records).unwrap(),
        records.len()
    );

    let mut end = 40;
    for record in records.chunks(272) {
        let name = str::from_utf8(&record[..256])
            .unwrap()
            .trim_end_matches('\0');
        let [offset, stored, full] =
            [256..262, 264..268, 268..272].map(|field| number(&record[field]));
        assert_eq!((offset, record[262]), (end, 0), "{name}");
        if record[263] == 0x12 {
            let unpacked = lzzzz::lz4::decompress(&file[offset..][..stored], &mut vec![0; full]);
            assert_eq!(unpacked.unwrap(), full, "{name}");
            assert!(full > 0 && !name.to_lowercase().ends_with(".gts") && !name.ends_with(".gtp"));
        } else {
            assert_eq!((record[263], full), (0, 0), "{name}");
        }
        end += stored.next_multiple_of(64);
        assert!(
            file[offset + stored..end].iter().all(|&byte| byte == 0xAD),
            "{name}"
        );
    }
    assert_eq!(end, file.len() - list.len());
}

#[test]
fn the_archive_has_what_the_game_needs_and_the_same_bytes_every_time() {
    let sandbox = sample();
    let own = "Heraldry/Public/Heraldry";
    let named = resource("Plain").with(
        "SourceFile",
        NewValue::ls_string("Public/Heraldry/Assets/Textures/Shield_BM.dds"),
    );
    sandbox.write(
        &format!("{own}/Content/Plain.lsf"),
        lsf(&[region("TextureBank", [named])]),
    );
    for name in [
        "Assets/Textures/Icon.dds",
        "Assets/Textures/old.png",
        "Assets/art.psd",
        "Content/Raw.lsx",
        ".git/HEAD",
        "empty",
    ] {
        sandbox.write(&format!("{own}/{name}"), "");
    }
    sandbox.write("Heraldry/README.md", "");
    let run = sandbox
        .vtex("pack Heraldry")
        .ok()
        .says("Heraldry/Public/Heraldry/Content/Raw.lsx is packed as text");
    run.says("hidden files: .git")
        .says("Localization: README.md")
        .says("configs: VTexConfig.xml");
    assert_eq!(
        sandbox.names_in("Heraldry/Heraldry.pak"),
        [
            "Generated/Public/Heraldry/Assets/Heraldry_Shield.GR2",
            "Generated/Public/Heraldry/Assets/Heraldry_Shield_MSKcloth.DDS",
            "Localization/English/Heraldry.loca",
            "Mods/Heraldry/ScriptExtender/Config.json",
            "Mods/Heraldry/ScriptExtender/VirtualTextures.json",
            "Mods/Heraldry/meta.lsx",
            "Public/Heraldry/Assets/Textures/Icon.dds",
            "Public/Heraldry/Assets/Textures/Shield_BM.dds",
            "Public/Heraldry/Assets/VirtualTextures/Heraldry.gtp",
            "Public/Heraldry/Assets/VirtualTextures/Heraldry.gts",
            "Public/Heraldry/Content/Plain.lsf",
            "Public/Heraldry/Content/Raw.lsx",
            "Public/Heraldry/Content/[PAK]_Heraldry/_merged.lsf",
            "Public/Heraldry/RootTemplates/_merged.lsf",
            "Public/Heraldry/empty",
        ]
    );
    let first = sandbox.read("Heraldry/Heraldry.pak");
    assert_layout(&first);
    sandbox.vtex("pack Heraldry -j 1 -o again/Other.pak").ok();
    assert!(sandbox.read("again/Other.pak") == first);
    assert!(!sandbox.has_backups());
}

#[test]
fn any_mod_packs_and_a_missing_meta_is_written_once() {
    let sandbox = Sandbox::new();
    sandbox.write("work/public/Hats/Stats/Armor.txt", "new entry \"Hat\"");
    sandbox.write("work/public/Shared/GUI/a.txt", "");
    sandbox
        .vtex("pack work")
        .clean()
        .says("work/Mods/Hats/meta.lsx");
    let first = sandbox.read("work/Hats.pak");
    sandbox.vtex("pack work").clean().never_says("meta.lsx");
    assert!(sandbox.read("work/Hats.pak") == first);
    let expected = [
        "Mods/Hats/meta.lsx",
        "Public/Hats/Stats/Armor.txt",
        "Public/Shared/GUI/a.txt",
    ];
    assert_eq!(sandbox.names_in("work/Hats.pak"), expected);

    sandbox
        .vtex("pack work/public/Hats")
        .clean()
        .says("work/Hats.pak");
    sandbox.write("art/a.png", "");
    sandbox.vtex("pack art").fails("no Mods or Public folder");
    sandbox.vtex("pack nowhere").fails("does not exist");
    sandbox
        .vtex("pack work -o work/Hats.zip")
        .fails("must end in .pak");
    sandbox
        .vtex("pack work -o work/Mods/Hats.pak")
        .fails("among the files that are packed");
    sandbox.write(&format!("work/Mods/{0}/{0}", "x".repeat(125)), "");
    sandbox.vtex("pack work").fails("over 255 bytes");
}

#[test]
fn an_error_leaves_the_earlier_archive() {
    let sandbox = sample();
    sandbox.vtex("pack Heraldry").clean();
    let before = sandbox.read("Heraldry/Heraldry.pak");
    sandbox.replace(SAMPLE_CONFIG, "Shield_BM", "Shield_MB");
    sandbox
        .vtex("pack Heraldry")
        .fails("Shield_MB.dds does not exist")
        .says("was not packed");
    assert!(sandbox.read("Heraldry/Heraldry.pak") == before);

    sandbox.make_mod("Done", &[texture("a", 128, 128)], "");
    sandbox.remove("Done/Public/Done/Done.gtp");
    sandbox.remove("Done/Mods/Done/VTexConfig.xml");
    let run = sandbox
        .vtex("pack Done")
        .exits(2)
        .says("error[page-file-missing]");
    run.says("Done/Public/Done").never_says(".vtex-staging");
    assert!(
        !sandbox.path("Done/Done.pak").exists()
            && sandbox
                .path(&format!("Done/{}", mappings_of("Done")))
                .exists()
    );
}

#[test]
fn install_replaces_only_the_same_module_and_makes_no_folder() {
    let sandbox = sample();
    sandbox.write("Other/Mods/Heraldry/meta.lsx", meta("Heraldry"));
    sandbox.write("User/PlayerProfiles/Public/modsettings.lsx", "<save/>");
    sandbox
        .vtex("pack Other --install")
        .clean()
        .says("mod manager");
    let before = sandbox.files("User");
    for line in ["pack Heraldry --install", "pack Heraldry -o User/Mods"] {
        sandbox.vtex(line).fails("is not this mod");
    }
    assert_eq!(sandbox.files("User"), before);

    sandbox.rename("User/Mods/Heraldry.pak", "User/Mods/Other v1.pak");
    sandbox.write("Other/Public/Heraldry/new.txt", "");
    sandbox
        .vtex("pack Other --install")
        .clean()
        .says("Other v1.pak");
    sandbox.vtex("pack Heraldry --install -o User/Mods").clean();
    assert_eq!(sandbox.path("User/Mods").read_dir().unwrap().count(), 2);
    assert_eq!(sandbox.names_in("User/Mods/Other v1.pak").len(), 2);

    // Anywhere else, what is in the way is kept.
    sandbox
        .vtex("pack Heraldry -o Other/Heraldry.pak")
        .ok()
        .says(".vtex-backup");
}

#[test]
#[cfg(unix)]
fn a_link_is_followed_only_within_the_mod() {
    use std::os::unix::fs::symlink;

    let sandbox = Sandbox::new();
    sandbox.write("M/Public/M/a.txt", "a");
    sandbox.write("secrets/key", "hunter2");
    for (link, target) in [
        ("b.txt", "a.txt"),
        ("out", "../../../secrets"),
        ("loop", ".."),
        ("broken", "nowhere"),
    ] {
        symlink(target, sandbox.path(&format!("M/Public/M/{link}"))).unwrap();
    }
    sandbox
        .vtex("pack M")
        .ok()
        .says("does not follow")
        .says("M/Public/M/out");
    assert_eq!(
        sandbox.names_in("M/M.pak"),
        ["Mods/M/meta.lsx", "Public/M/a.txt", "Public/M/b.txt"]
    );
}

#[test]
fn files_go_whole_into_further_parts() {
    let sandbox = Sandbox::new();
    let contents: Vec<_> = (0..5)
        .map(|index| (format!("Public/{index}.gtp"), vec![index; 400]))
        .collect();
    for (name, bytes) in &contents {
        sandbox.write(name, bytes);
    }
    let files: Vec<_> = contents
        .iter()
        .map(|(name, _)| (name.clone(), sandbox.path(name)))
        .collect();
    write_archive(&files, &sandbox.path("out/M.pak"), 1000).unwrap();
    assert_eq!(sandbox.names("out"), ["M.pak", "M_1.pak", "M_2.pak"]);
    assert_eq!(sandbox.read("out/M.pak")[38], 3);
    assert_eq!(sandbox.read("out/M_1.pak")[..400], [2; 400]);
    assert!(archive_entries(&sandbox.path("out/M.pak")).unwrap() == contents);
}
