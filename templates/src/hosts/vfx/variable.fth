AliasedExternVar {{ alias }} {{ symbol }}

