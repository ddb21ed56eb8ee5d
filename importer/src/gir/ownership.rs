//! Says in words who owns a value, and how it is freed.

use super::model::*;

/// How a value is given up.
enum Release {
    /// It is a number, or nothing.
    Needless,
    /// The files do not say.
    Unknown,
    With(String),
}

impl Knowledge {
    fn release(&self, ty: &TypeName) -> Release {
        if ty.is_string() || ty.is_c_array() {
            return Release::With("g_free".into());
        }
        let Some(class) = self.classes.get(&ty.name) else {
            let is_object = ty.name == "GObject.Object";
            return match ty.name == "gpointer" {
                _ if is_object => Release::With("g_object_unref".into()),
                true => Release::Unknown,
                // The type of an out-parameter has a star of its own.
                false if ty.c.ends_with("**") => Release::Unknown,
                false => Release::Needless,
            };
        };
        let own = self.lineage(class).find_map(|class| class.unref.clone().or_else(|| class.free.clone()));
        let usual = match &*ty.name {
            "GLib.List" => Some("g_list_free"),
            "GLib.SList" => Some("g_slist_free"),
            "cairo.Context" => Some("cairo_destroy"),
            "cairo.Surface" => Some("cairo_surface_destroy"),
            "cairo.Pattern" => Some("cairo_pattern_destroy"),
            "cairo.Region" => Some("cairo_region_destroy"),
            _ => (class.kind != ClassKind::Record).then_some("g_object_unref"),
        };
        own.or(usual.map(String::from)).map_or(Release::Unknown, Release::With)
    }

    /// What the new owner of a value must do, as the end of a sentence.
    fn duty(&self, value: &Value) -> Option<String> {
        let ty = &value.ty;
        let function = match self.release(ty) {
            Release::Needless => return None,
            Release::Unknown => return Some(String::new()),
            Release::With(function) => function,
        };
        // GLib's other containers free their items by themselves.
        let has_loose_items = ty.is_c_array() || matches!(&*ty.name, "GLib.List" | "GLib.SList");
        let items = ty.element.as_deref().filter(|_| has_loose_items);
        Some(match (items, items.map(|item| self.release(item)), value.transfer) {
            (None, ..) | (_, Some(Release::Needless), _) => format!(": free it with {function}"),
            (_, _, Transfer::Container) => format!(", but not its items: free it with {function}"),
            (Some(item), ..) if item.is_string() && ty.is_terminated => ": free it with g_strfreev".into(),
            (_, Some(Release::With(each)), _) => format!(": free each item with {each}, then it with {function}"),
            _ => format!(" and its items: free them, then it with {function}"),
        })
    }

    fn is_a(&self, name: &str, ancestor: &str) -> bool {
        let descends = |class| self.lineage(class).any(|class| class.parent == ancestor);
        name == ancestor || self.classes.get(name).is_some_and(descends)
    }

    /// A sentence on a function's result, if it has an owner that the files know of.
    pub fn result_ownership(&self, callable: &Callable) -> Option<String> {
        let (result, ty) = (&callable.result, &callable.result.ty);
        // The scanner writes "none" where it was told nothing, even of g_malloc.
        let is_sure = ty.c.starts_with("const ") || (callable.is_introspectable && ty.name != "gpointer");
        let constructs = |ancestor| callable.constructs.as_ref().is_some_and(|class| self.is_a(class, ancestor));
        match result.transfer {
            Transfer::Container | Transfer::Everything => {
                let duty = self.duty(result).or_else(|| ty.c.ends_with('*').then(String::new))?;
                Some(format!("The caller owns the result{duty}."))
            }
            Transfer::Nothing if constructs("Gtk.Window") => Some("GTK owns the result until it is destroyed.".into()),
            Transfer::Nothing if constructs("GObject.InitiallyUnowned") || constructs("GLib.Variant") => {
                Some("The result is floating: what first takes it, such as a container, owns it.".into())
            }
            Transfer::Nothing if is_sure && ty.c.ends_with('*') => Some("The result is borrowed.".into()),
            _ => None,
        }
    }

    /// A sentence on a parameter that changes its owner.
    pub fn parameter_ownership(&self, parameter: &Value) -> Option<String> {
        let changes_owner = matches!(parameter.transfer, Transfer::Container | Transfer::Everything);
        let duty = self.duty(parameter).filter(|_| changes_owner && !parameter.is_allocated_by_caller)?;
        match parameter.direction {
            Direction::In if parameter.transfer == Transfer::Container => {
                Some(format!("The function takes over {}, but not its items.", parameter.name))
            }
            Direction::In => Some(format!("The function takes over {}.", parameter.name)),
            Direction::Out => Some(format!("The caller owns {}{duty}.", parameter.name)),
            Direction::InOut => None,
        }
    }
}
