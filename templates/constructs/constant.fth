{{ row.cells }}{% if !row.comment.is_empty() %}  \ {{ row.comment }}{% endif %}

