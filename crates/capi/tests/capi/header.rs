//! Writes the C header from the crate's source: each public module is a section, and its items keep their comments.

use std::fmt::Write;

use syn::{Attribute, Expr, FnArg, GenericArgument, Item, Lit, Meta, Pat, PathArguments, ReturnType, Type, Visibility};
use weft::format::WeftFormat;
use weft3d::Format;

const WIDTH: usize = 120;

pub fn generate() -> String {
    let root = parse("lib");
    let mut header = String::from("/* Generated from the Rust source by the tests of weft3d-capi. Do not edit. */\n\n");
    header += &comment(&root.attrs, "");
    header += "\n#ifndef WEFT_H\n#define WEFT_H\n\n#include <stddef.h>\n#include <stdint.h>\n\n";
    header += "#ifdef __cplusplus\nextern \"C\" {\n#endif\n";
    for item in &root.items {
        if let Item::Mod(module @ syn::ItemMod { vis: Visibility::Public(_), .. }) = item {
            let file = parse(&module.ident.to_string());
            writeln!(header, "\n/* ---- {} ---- */", doc_lines(&file.attrs)[0].trim()).unwrap();
            file.items.iter().filter_map(declaration).for_each(|text| write!(header, "\n{text}").unwrap());
        }
    }
    header + "\n#ifdef __cplusplus\n}\n#endif\n\n#endif\n"
}

fn parse(module: &str) -> syn::File {
    let path = format!("{}/src/{module}.rs", env!("CARGO_MANIFEST_DIR"));
    syn::parse_file(&std::fs::read_to_string(path).unwrap()).unwrap()
}

fn declaration(item: &Item) -> Option<String> {
    let exported = |name: &syn::Ident| name.to_string().to_lowercase().starts_with("weft");
    let (attrs, text) = match item {
        Item::Type(alias) if exported(&alias.ident) => {
            (&alias.attrs, format!("typedef struct {0} {0};\n", alias.ident))
        }
        Item::Struct(item) if item.ident == "WeftFormat" => (&item.attrs, formats()),
        Item::Struct(item) if exported(&item.ident) => (&item.attrs, structure(item)),
        Item::Enum(item) if exported(&item.ident) => (&item.attrs, enumeration(item)),
        Item::Fn(item) if exported(&item.sig.ident) => (&item.attrs, function(&item.sig)),
        Item::Macro(item) if item.mac.path.is_ident("enumeration") => {
            return declaration(&item.mac.parse_body().unwrap());
        }
        _ => return None,
    };
    Some(comment(attrs, "") + &text)
}

fn structure(item: &syn::ItemStruct) -> String {
    let field = |field: &syn::Field| {
        let declared = variable(&field.ty, &field.ident.as_ref().unwrap().to_string());
        format!("{}    {declared};\n", comment(&field.attrs, "    "))
    };
    format!("typedef struct {0} {{\n{1}}} {0};\n", item.ident, item.fields.iter().map(field).collect::<String>())
}

fn enumeration(item: &syn::ItemEnum) -> String {
    let constant = |variant: &syn::Variant| {
        // `D2` stands for 2D, which is no name in Rust.
        let name = variant.ident.to_string();
        let name =
            name.strip_prefix('D').filter(|rest| rest.len() == 1).map_or(shout(&name), |rest| format!("{rest}D"));
        (comment(&variant.attrs, "    "), name, number(&variant.discriminant.as_ref().unwrap().1))
    };
    constants(&item.ident.to_string(), item.variants.iter().map(constant))
}

fn formats() -> String {
    let number = |format| WeftFormat::number(format).expect("a format without a DXGI number belongs in `LEGACY`");
    constants(
        "WeftFormat",
        Format::ALL.iter().map(|&format| (String::new(), format.name().to_uppercase(), number(format))),
    )
}

/// The size of a C enum is the compiler's choice, so the type is an integer and the enum only names its values.
fn constants(name: &str, values: impl Iterator<Item = (String, String, u32)>) -> String {
    let lines = values.map(|(comment, constant, value)| format!("{comment}    {}_{constant} = {value}", shout(name)));
    format!("typedef uint32_t {name};\nenum {{\n{}\n}};\n", lines.collect::<Vec<_>>().join(",\n"))
}

fn function(signature: &syn::Signature) -> String {
    let parameter = |input: &FnArg| {
        let FnArg::Typed(input) = input else { panic!("{} is a method", signature.ident) };
        let Pat::Ident(name) = &*input.pat else { panic!("{} has a parameter without a name", signature.ident) };
        variable(&input.ty, &name.ident.to_string())
    };
    let parameters: Vec<String> = signature.inputs.iter().map(parameter).collect();
    let start = match &signature.output {
        ReturnType::Default => format!("void {}(", signature.ident),
        ReturnType::Type(_, ty) => variable(ty, &format!("{}(", signature.ident)),
    };
    let line = format!("{start}{});\n", if parameters.is_empty() { "void".into() } else { parameters.join(", ") });
    if line.len() <= WIDTH { line } else { format!("{start}\n    {});\n", parameters.join(",\n    ")) }
}

/// Declares `name` as a `ty`.
fn variable(ty: &Type, name: &str) -> String {
    let pointer = |to: &Type, mutable: bool| {
        let name = if matches!(to, Type::Array(_)) { name.to_owned() } else { format!("*{name}") };
        format!("{}{}", if mutable { "" } else { "const " }, variable(to, &name))
    };
    let segment = match ty {
        Type::Array(array) => return variable(&array.elem, &format!("{name}[{}]", number(&array.len))),
        Type::Ptr(raw) => return pointer(&raw.elem, raw.mutability.is_some()),
        Type::Reference(reference) => return pointer(&reference.elem, reference.mutability.is_some()),
        Type::Path(path) => path.path.segments.last().unwrap(),
        _ => panic!("the type of {name} has no C form"),
    };
    let argument = || match &segment.arguments {
        PathArguments::AngleBracketed(list) => match list.args.last() {
            Some(GenericArgument::Type(ty)) => ty,
            _ => panic!("the type of {name} needs a type argument"),
        },
        _ => panic!("the type of {name} needs an argument"),
    };
    match segment.ident.to_string().as_str() {
        "Option" => variable(argument(), name),
        "Box" | "Report" => pointer(argument(), true),
        "Desc" => pointer(argument(), false),
        "Created" => variable(argument(), &format!("**{name}")),
        "Text" => format!("const char *{name}"),
        "c_char" => format!("char {name}"),
        "c_void" => format!("void {name}"),
        "f32" => format!("float {name}"),
        "i32" => format!("int32_t {name}"),
        "u32" => format!("uint32_t {name}"),
        "u64" => format!("uint64_t {name}"),
        "usize" => format!("size_t {name}"),
        own if own.starts_with("Weft") => format!("{own} {name}"),
        other => panic!("{other} has no C form"),
    }
}

fn number(expression: &Expr) -> u32 {
    match expression {
        Expr::Lit(syn::ExprLit { lit: Lit::Int(number), .. }) => number.base10_parse().unwrap(),
        _ => panic!("only a literal can stand in the header"),
    }
}

/// `WeftBlendOp` as `WEFT_BLEND_OP`.
fn shout(name: &str) -> String {
    let gap = |(index, letter): (usize, char)| {
        if index > 0 && letter.is_uppercase() { format!("_{letter}") } else { letter.into() }
    };
    name.char_indices().map(gap).collect::<String>().to_uppercase()
}

fn doc_lines(attrs: &[Attribute]) -> Vec<String> {
    let line = |attr: &Attribute| match &attr.meta {
        Meta::NameValue(syn::MetaNameValue {
            path,
            value: Expr::Lit(syn::ExprLit { lit: Lit::Str(text), .. }),
            ..
        }) => path.is_ident("doc").then(|| text.value()),
        _ => None,
    };
    attrs.iter().filter_map(line).collect()
}

fn comment(attrs: &[Attribute], indent: &str) -> String {
    let lines = doc_lines(attrs);
    if lines.is_empty() { String::new() } else { format!("{indent}/*{} */\n", lines.join(&format!("\n{indent} *"))) }
}
