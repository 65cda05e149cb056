//! How time and memory grow with the work.

use std::fs;

use crate::support::*;
use crate::{BUILD, Row, Workload, dds};

const DDS_HEADER_BYTES: usize = 128;

pub fn rows(workload: &Workload) -> Vec<Row> {
    let rows = vec![ten_times(workload), many_small(workload)];
    tell_of_one_huge(workload);
    rows
}

/// Writes `<config>.xml` for the textures of those names in the folder `many`.
fn configure(workload: &Workload, config: &str, names: impl Iterator<Item = String>) {
    let path = workload.folder.join(format!("{config}.xml"));
    write_config(&path, "many", "dds", names.map(|name| (name.clone(), name)));
}

fn write_layers(workload: &Workload, name: &str, file_of: impl Fn(u64) -> Vec<u8>) {
    let folder = workload.folder.join("many");
    fs::create_dir_all(&folder).unwrap();
    for layer in 0..3 {
        fs::write(folder.join(format!("{name}_{layer}.dds")), file_of(layer)).unwrap();
    }
}

fn ten_times(workload: &Workload) -> Row {
    let mut names = Vec::new();
    for copy in 0..10 {
        for texture in &workload.textures {
            let name = format!("{copy}{}", texture.name);
            write_layers(workload, &name, |layer| {
                let source = format!("sources/{}_{layer}.dds", texture.name);
                let mut file = fs::read(workload.folder.join(source)).unwrap();
                // No tile repeats between copies, and each compresses as well as before.
                for block in file[DDS_HEADER_BYTES..].chunks_mut(16) {
                    block[15] ^= copy;
                }
                file
            });
            names.push(name);
        }
    }
    configure(workload, "ten", names.into_iter());
    settle();
    let jobs: [Job<'_>; 2] = [&|| workload.vtex(BUILD), &|| workload.vtex("build ten.xml")];
    let [once, ten] = medians(&workload.folder, 3, jobs);
    fs::remove_dir_all(workload.folder.join("many")).unwrap();
    let memory = format!("{:.2}× the memory", ten.peak_mib / once.peak_mib);
    Row::new("`build` of ten times the workload", ten, "`build`", once).with(memory)
}

fn many_small(workload: &Workload) -> Row {
    for index in 0..20_000 {
        write_layers(workload, &index.to_string(), |layer| {
            dds::bc3(128, 128, 3 * index + layer)
        });
    }
    let names = |count: u32| (0..count).map(|index| index.to_string());
    configure(workload, "few", names(2000));
    configure(workload, "all", names(20_000));
    settle();
    let build_few = || workload.vtex("build few.xml");
    let build_all = || workload.vtex("build all.xml");
    let [few, all] = medians(&workload.folder, 3, [&build_few, &build_all]);

    workload.vtex("build all.xml -o all");
    let drawn = workload.vtex("preview all -o out/sheet.png").peak_mib;
    println!("\nPeak memory for a preview of 20,000 textures: {drawn:.0} MiB.");
    for folder in ["all", "many"] {
        fs::remove_dir_all(workload.folder.join(folder)).unwrap();
    }
    Row::new(
        "`build` of 20,000 textures of 128²",
        all,
        "2,000 of them",
        few,
    )
}

fn tell_of_one_huge(workload: &Workload) {
    write_layers(workload, "huge", |layer| dds::bc3(16384, 16384, 3 + layer));
    configure(workload, "huge", std::iter::once("huge".to_owned()));
    let built = workload.vtex("build huge.xml -o huge").peak_mib;
    let extracted = workload.vtex("extract huge -o out").peak_mib;
    workload.vtex("extract huge --layer 0 --format png -o huge-png");
    let converted = workload.vtex("build huge-png").peak_mib;
    println!(
        "\nPeak memory for one 16384² texture: build {built:.0} MiB, extract {extracted:.0} MiB, \
        build from PNG {converted:.0} MiB."
    );
}
