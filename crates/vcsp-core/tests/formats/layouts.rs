//! One random problem, in every layout and with every meaning, against the meanings' definitions.

use vcsp_core::formats::{BothWays, Format, ProblemKind};
use vcsp_core::{Assignment, Instance, Rng, Sense, Value};

use crate::{fixture, read, read_with, values};

const SIZE: usize = 6;
type Matrix = [[i64; SIZE]; SIZE];

/// An upper triangle with no zeros, so that every layout shows every variable.
fn random_triangle(seed: u64) -> Matrix {
    let mut rng = Rng::new(seed, 0);
    std::array::from_fn(|i| {
        std::array::from_fn(|j| {
            if i <= j {
                2 * rng.below(10) as i64 - 9
            } else {
                0
            }
        })
    })
}

fn by_definition(triangle: &Matrix, kind: ProblemKind, bits: &[bool]) -> i64 {
    let spin = |i: usize| if bits[i] { 1 } else { -1 };
    let factor = |i: usize, j: usize| match kind {
        ProblemKind::Cut => i64::from(bits[i] != bits[j]),
        ProblemKind::Qubo => i64::from(bits[i] && bits[j]),
        _ if i == j => spin(i),
        _ => spin(i) * spin(j),
    };
    (0..SIZE)
        .flat_map(|i| (i..SIZE).map(move |j| triangle[i][j] * factor(i, j)))
        .sum()
}

/// Each way of writing the triangle, as text.
fn layouts(triangle: &Matrix) -> Vec<String> {
    let list = |row: &dyn Fn(usize, usize, i64) -> String| -> String {
        (0..SIZE)
            .flat_map(|i| (i..SIZE).map(move |j| row(i, j, triangle[i][j]) + "\n"))
            .collect()
    };
    let rows =
        |name: &dyn Fn(usize) -> String, cell: &dyn Fn(i64) -> String, separator: &str| -> String {
            (0..SIZE)
                .map(|i| name(i) + &triangle[i].map(cell).join(separator) + "\n")
                .collect()
        };
    let letter = |i: usize| char::from(b'a' + i as u8);
    let plain = |w: i64| w.to_string();
    let unnamed = |_| String::new();
    let from_one = list(&|i, j, w| format!("{} {} {w}", i + 1, j + 1));
    vec![
        list(&|i, j, w| format!("{i} {j} {w}")),
        list(&|i, j, w| format!("{j},{i},{w}")),
        list(&|i, j, w| format!("{i};{j};{w},0")),
        list(&|i, j, w| format!("{i}.000000e+00 {j}.000000e+00 {w}.000000e+00")),
        list(&|i, j, w| format!("{i} {j} {{'colour': 'red', 'weight': np.int64({w})}}")),
        list(&|i, j, w| format!("(0, {i}) (0, {j}) {w}")),
        list(&|i, j, w| format!("New {}\tNew {}\t{w}", letter(i), letter(j))),
        list(&|i, j, w| format!("\"{}, Jr\",\"{}, Jr\",{w}", letter(i), letter(j))),
        format!(
            "Weight,Source,Target,Type\n{}",
            list(&|i, j, w| format!("{w},{i},{j},Undirected"))
        ),
        format!(
            ",row,col,data\n{}",
            list(&|i, j, w| format!("{},{i},{j},{w}", SIZE * i + j))
        ),
        format!("6 21\n{}", list(&|i, j, w| format!("{i} {j} {w}"))),
        format!("6 21\n{from_one}"),
        format!(
            "p edge 6 21\n{}",
            list(&|i, j, w| format!("e {} {} {w}", i + 1, j + 1))
        ),
        format!("%%MatrixMarket matrix coordinate integer general\n6 6 21\n{from_one}"),
        from_one,
        rows(&unnamed, &plain, " "),
        rows(&unnamed, &|w| format!("{w:>4}"), "\t"),
        rows(&unnamed, &|w| format!("{w}.000000000000000000e+00"), ", "),
        rows(&unnamed, &|w| format!("{w},0"), ";"),
        rows(&|i| format!("{i},"), &plain, ","),
        format!("6\n{}", rows(&unnamed, &plain, " ")),
        format!("6 6\n{}", rows(&unnamed, &plain, " ")),
        format!("0,1,2,3,4,5\n{}", rows(&unnamed, &plain, ",")),
        format!("a,b,c,d,e,f\n{}", rows(&unnamed, &plain, ",")),
        format!(",0,1,2,3,4,5\n{}", rows(&|i| format!("{i},"), &plain, ",")),
        format!(
            "\ta\tb\tc\td\te\tf\n{}",
            rows(&|i| format!("{}\t", letter(i)), &plain, "\t")
        ),
        format!(
            "\"V1\" \"V2\" \"V3\" \"V4\" \"V5\" \"V6\"\n{}",
            rows(&|i| format!("\"{}\" ", i + 1), &plain, " ")
        ),
    ]
}

fn agrees(instance: &Instance, triangle: &Matrix, kind: ProblemKind) -> bool {
    (0..1usize << SIZE).all(|cell| {
        let bits: Assignment = (0..SIZE).map(|i| cell >> i & 1 == 1).collect();
        instance.value(&bits).ok() == Some(Value::from(by_definition(triangle, kind, bits.bits())))
    })
}

#[test]
fn every_layout_takes_every_meaning() {
    for seed in 0..4 {
        let triangle = random_triangle(seed);
        for layout in layouts(&triangle) {
            for text in [
                format!("My problem, as saved on Monday\n\n{layout}"),
                layout.replace('\n', "\r\n"),
                layout,
            ] {
                for kind in [ProblemKind::Cut, ProblemKind::Qubo, ProblemKind::Ising] {
                    let loaded = read_with(&text, |options| options.problem = Some(kind))
                        .unwrap_or_else(|error| panic!("{error} in\n{text}"));
                    assert!(
                        agrees(&loaded.instance, &triangle, kind),
                        "{kind:?} in\n{text}"
                    );
                    assert_eq!(
                        loaded.instance.sense() == Sense::Maximize,
                        kind == ProblemKind::Cut
                    );
                }
                match read(&text) {
                    Ok(loaded) => assert!(
                        !loaded.assumed.is_empty() && !loaded.instance.is_table(),
                        "{text}"
                    ),
                    Err(error) => assert!(
                        error.cause().contains("option `problem"),
                        "{error} in\n{text}"
                    ),
                }
            }
        }
    }
}

#[test]
fn a_pair_that_is_there_both_ways_counts_as_its_meaning_says() {
    for text in [
        "0 1 3\n1 0 3\n",
        "2 2\n1 2 3\n2 1 3\n",
        "2 1\n1 2 3\n2 1 3\n",
        "2\n0 3\n3 0\n",
        ",a,b\nb,3,0\na,0,3\n",
    ] {
        for (kind, both_ways, expected) in [
            (ProblemKind::Cut, None, "0 3 3 0"),
            (ProblemKind::Cut, Some(BothWays::Add), "0 6 6 0"),
            (ProblemKind::Ising, None, "3 -3 -3 3"),
            (ProblemKind::Qubo, None, "0 0 0 6"),
            (ProblemKind::Qubo, Some(BothWays::Once), "0 0 0 3"),
        ] {
            let loaded = read_with(text, |options| {
                (options.problem, options.both_ways) = (Some(kind), both_ways)
            });
            assert_eq!(
                values(&loaded.unwrap().instance),
                expected,
                "{kind:?} in {text}"
            );
        }
    }
    assert_eq!(
        values(&read("# vartype=SPIN\n0 1 3\n1 0 3\n").unwrap().instance),
        "6 -6 -6 6"
    );
}

#[test]
fn options_settle_the_first_row_and_the_first_index() {
    let text = std::fs::read(fixture("problems/edges-first-row-eaten.txt")).unwrap();
    assert_eq!(values(&read(&text).unwrap().instance), "0 1 1 2 2 1 1 0");
    let as_edge = read_with(&text, |options| options.header = Some(false)).unwrap();
    assert_eq!(values(&as_edge.instance), "0 6 6 2 2 6 6 0");
    let from_zero = read_with("3 1\n1 2 1\n", |options| options.first_index = Some(0)).unwrap();
    assert_eq!(values(&from_zero.instance), "0 1 1 0 0 1 1 0");
    let named = read_with("left right\na b\nb c\n", |options| {
        options.header = Some(true)
    })
    .unwrap();
    assert!(named.instance.names().eq(["a", "b", "c"]));
}

#[test]
fn a_trivial_guess_or_a_contradiction_is_refused() {
    for text in [
        "1 2 3 4\n0 1 2 3\n0 0 1 2\n0 0 0 1\n",
        "i,j,value\n0,0,1\n0,1,2\n",
        "a b -1\nb c -2\n",
        "a a -1\na b 2\n",
    ] {
        assert!(
            read(text)
                .unwrap_err()
                .cause()
                .contains("option `problem=qubo`"),
            "{text}"
        );
    }
    for name in [
        "formats/small-spin.json",
        "formats/small.opb",
        "formats/small.lp",
    ] {
        let read = read_with(std::fs::read(fixture(name)).unwrap(), |options| {
            options.problem = Some(ProblemKind::Cut)
        });
        assert!(read.unwrap_err().cause().contains("contradicts"), "{name}");
    }
}

#[test]
fn the_spin_glass_servers_energy_has_a_minus() {
    let loaded = read("name: pair\n1 2 3\n").unwrap();
    assert_eq!(
        (loaded.format, &*values(&loaded.instance)),
        (Format::SpinGlass, "-3 3 3 -3")
    );
}

#[test]
fn a_cfn_cost_is_forbidden_only_if_it_forces_the_bound() {
    let text = "{problem {mustbe >0} variables {a 2 b 2} functions {f {scope [a] costs [-1 -9]} g {scope [b] costs [2 4]}}}";
    let loaded = read(text).unwrap();
    assert_eq!(values(&loaded.violations.unwrap()), "0 0 1 1");
    assert_eq!(values(&loaded.instance), "1 3 -9 -7");
}

#[test]
fn any_cut_in_a_binary_or_compressed_file_is_noticed() {
    for name in [
        "problems/dense.npy",
        "problems/model.bqm",
        "problems/packed.wcnf.xz",
        "formats/small.coo.bz2",
        "formats/small.coo.zst",
    ] {
        let whole = std::fs::read(fixture(name)).unwrap();
        assert!(read(&whole).is_ok(), "{name}");
        assert!(
            (1..whole.len()).all(|length| read(&whole[..length]).is_err()),
            "{name}"
        );
    }
    for name in ["formats/small.coo.bz2", "formats/small.coo.zst"] {
        let twice = std::fs::read(fixture(name)).unwrap().repeat(2);
        assert_eq!(values(&read(twice).unwrap().instance), "0 2 -6 8 4 6 -10 4");
    }
}
