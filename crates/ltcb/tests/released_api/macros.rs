//! Statements that compile only while a type keeps its released shape.

/// The type implements each of these traits.
macro_rules! implements {
    ($type:ty: $($bound:path),+) => {{
        fn check<T: ?Sized $(+ $bound)+>() {}
        check::<$type>();
    }};
}

/// The type implements these serde traits. `serde_json` supplies the bounds, since this crate does
/// not depend on serde itself.
macro_rules! serde {
    ($type:ty: Deserialize) => {
        let _ = serde_json::from_value::<$type>;
    };
    ($type:ty: Serialize, Deserialize) => {
        let _ = serde_json::to_value::<$type>;
        serde! { $type: Deserialize }
    };
}

/// The variable has exactly this type. A plain `let` would also accept one that coerces to it.
macro_rules! has_type {
    ($variable:ident: $type:ty) => {
        let _: *mut $type = &raw mut $variable;
    };
}

/// The struct has these public fields, and may gain more.
macro_rules! fields {
    ($name:ident $(<$generic:tt>)? { $($field:ident: $type:ty),+ $(,)? }) => {
        let _ = |$name { $(mut $field,)+ .. }: $name $(<$generic>)?| {
            $(has_type! { $field: $type })+
        };
    };
}

/// The struct has these fields and no others, since users can write it as a literal.
macro_rules! literal {
    ($name:ident $(<$generic:tt>)? { $($field:ident: $type:ty),+ $(,)? }) => {
        fields! { $name $(<$generic>)? { $($field: $type),+ } }
        let _ = |$($field: $type),+| $name { $($field),+ };
    };
}

/// Users can build and match this variant, with exactly these fields.
macro_rules! variant {
    ($name:ident::$variant:ident) => {
        let _: $name = $name::$variant;
    };
    ($name:ident::$variant:ident($($type:ty),+)) => {
        let _: fn($($type),+) -> $name = $name::$variant;
    };
    ($name:ident::$variant:ident { $($field:ident: $type:ty),+ }) => {
        let _ = |$($field: $type),+| {
            if let $name::$variant { $(mut $field),+ } = ($name::$variant { $($field),+ }) {
                $(has_type! { $field: $type })+
            }
        };
    };
}

/// The enum has these variants, and may gain more.
macro_rules! variants {
    ($name:ident {
        $($variant:ident $(($($tuple:tt)+))? $({ $($named:tt)+ })?),+ $(,)?
    }) => {
        $(
            variant! { $name::$variant $(($($tuple)+))? $({ $($named)+ })? }
            let _ = |value: $name| matches!(value, $name::$variant { .. });
        )+
    };
}

/// The enum has these variants and no others, since users can match it without a wildcard.
macro_rules! exhaustive {
    ($name:ident {
        $($variant:ident $(($($tuple:tt)+))? $({ $($named:tt)+ })?),+ $(,)?
    }) => {
        $(variant! { $name::$variant $(($($tuple)+))? $({ $($named)+ })? })+
        let _ = |value: $name| match value {
            $($name::$variant { .. } => {})+
        };
    };
}
