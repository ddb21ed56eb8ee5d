next_id . compiled_id . TRANSLATED_ID . compiled_id .
