use vcsp_core::{Builder, Error, Rng, Value, WeightType};

fn value(text: &str) -> Value {
    text.parse().unwrap()
}

#[test]
fn decimals_have_one_exact_form() {
    for (written, canonical) in [
        ("191.000000", "191"),
        ("1e-3", "0.001"),
        ("-.5", "-0.5"),
        ("+7.", "7"),
        ("-0", "0"),
        ("0e999999999999", "0"),
        ("\u{2212}2.50E+1", "-25"),
        ("1200e-2", "12"),
        ("1e20", "100000000000000000000"),
        ("-9223372036854775808", "-9223372036854775808"),
        ("0.10000000000000000000001", "0.10000000000000000000001"),
    ] {
        assert_eq!(value(written).to_string(), canonical);
        assert_eq!(value(written), value(canonical));
    }
    for bad in [
        "", ".", "-", "1e", "e5", "1.2.3", "nan", "inf", "0x10", "1_000", "--1", "1e+-2", "1 ",
    ] {
        assert!(
            matches!(bad.parse::<Value>(), Err(Error::NotANumber(_))),
            "{bad:?}"
        );
    }
}

#[test]
fn arithmetic_matches_integers_on_both_sides_of_64_bits() {
    let mut rng = Rng::new(1, 0);
    for _ in 0..2000 {
        let [a, b] = [(); 2].map(|()| i128::from(rng.next_u64() as i64) >> rng.below(64));
        let [p, q] = [(); 2].map(|()| rng.below(12) as u32);
        let left = value(&format!("{a}e-{p}"));
        let right = value(&format!("{b}e-{q}"));
        let scaled_a = a * 10i128.pow(q);
        let scaled_b = b * 10i128.pow(p);
        assert_eq!(
            &left + &right,
            value(&format!("{}e-{}", scaled_a + scaled_b, p + q))
        );
        assert_eq!(
            &left - &right,
            value(&format!("{}e-{}", scaled_a - scaled_b, p + q))
        );
        assert_eq!(&left * &right, value(&format!("{}e-{}", a * b, p + q)));
        assert_eq!(left.cmp(&right), scaled_a.cmp(&scaled_b));
        assert_eq!(Ok(left.to_f64()), format!("{a}e-{p}").parse());
    }
    assert_eq!(
        [value("1.5e1"), value("1.5")].map(|value| value.to_integer()),
        [Some(15.into()), None]
    );
    assert_eq!(-&Value::from(i64::MIN), Value::from(1u64 << 63));
}

#[test]
fn a_scaled_weight_has_at_most_ten_thousand_digits() {
    assert!("1e9999".parse::<Value>().is_ok());
    for long in ["1e10000", "1e-10001", "1e99999999999"] {
        assert_eq!(long.parse::<Value>(), Err(Error::TooManyDigits));
    }
    for (digits, fits) in [
        ("7e5999", true),
        ("1e6000", false),
        ("7e6000", false),
        (&"9".repeat(6000), true),
    ] {
        assert_eq!(
            Builder::new(0)
                .add(value("1e-4000"), &[])
                .unwrap()
                .add(value(digits), &[])
                .is_ok(),
            fits
        );
    }
    let mut builder = Builder::new(1);
    builder.add(value("1e6000"), &[0]).unwrap();
    assert_eq!(
        builder.add(value("1e-6000"), &[0]).err(),
        Some(Error::TooManyDigits)
    );
}

#[test]
fn the_width_is_the_narrowest_that_holds_four_times_the_sum() {
    let width = |weights: &[Value]| {
        let mut builder = Builder::new(2);
        for weight in weights {
            _ = builder.add(weight.clone(), &[0, 1]).unwrap();
        }
        builder.build().unwrap().weight_type()
    };
    for (bits, below, above) in [
        (29, WeightType::I32, WeightType::I64),
        (61, WeightType::I64, WeightType::I128),
        (125, WeightType::I128, WeightType::Big),
    ] {
        assert_eq!(width(&[((1i128 << bits) - 1).into()]), below);
        assert_eq!(width(&[((1i128 << bits) - 1).into(), 1.into()]), above);
    }
    assert_eq!(
        width(&[value("1e50"), value("-1e50"), 3.into()]),
        WeightType::I32
    );
}

/// Computed apart from this code, from the definitions of SplitMix64 and xoshiro256++. They must never change.
#[test]
fn random_streams_are_pinned() {
    let mut rng = Rng::new(0, 0);
    assert_eq!(
        [rng.next_u64(), rng.next_u64()],
        [4526510421850589242, 9596305322356609015]
    );
    let mut rng = Rng::new(7, 3);
    assert_eq!(
        (rng.below(1000), rng.coin(), rng.unit()),
        (546, true, 0.08866886566346788)
    );
}

#[test]
fn a_float_means_its_shortest_decimal_and_values_add_up() {
    let of = |float: f64| Value::try_from(float);
    let tenths: Vec<Value> = [0.1, 0.2, -0.0].map(|float| of(float).unwrap()).into();
    assert_eq!(tenths.iter().sum::<Value>().to_string(), "0.3");
    assert_eq!(tenths.into_iter().sum::<Value>().to_string(), "0.3");
    assert_eq!(of(1e22), "10000000000000000000000".parse());
    assert_eq!(of(-5e-324), "-5e-324".parse());
    for float in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        assert!(of(float).is_err());
    }
}
