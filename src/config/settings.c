#include "config/settings.h"

#include <string.h>

static void free_definition(ns_definition *definition) {
    free(definition->name);
    free(definition->value);
    free(definition->file);
}

bool ns_settings_put(ns_settings *settings, const char *name, const char *value, bool names_ports,
                     const char *file, size_t line, ns_error *error) {
    settings->bytes += strlen(name) + strlen(value);
    if (settings->definitions.count == NS_MAX_VARIABLES ||
        settings->bytes > NS_MAX_CONFIGURATION_BYTES)
        return NS_FAIL_AT(error, file, line, "more variables than the limit of %d, or of 16 MiB",
                          NS_MAX_VARIABLES);
    uint32_t index = ns_intern(&settings->names, name, strlen(name));
    if (index == settings->definitions.count)
        NS_PUSH(settings->definitions, (ns_definition){0});
    ns_definition *definition = &settings->definitions.at[index];
    free_definition(definition);
    *definition = (ns_definition){ns_copy_string(name),       ns_copy_string(value),
                                  ns_copy_string(file),       line,
                                  .names_ports = names_ports, .unordered = true};
    for (char *at = definition->value; (at = strpbrk(at, "\r\n"));)
        *at = ' ';
    return true;
}

bool ns_settings_finish(ns_settings *settings, bool keep, ns_error *error) {
    for (size_t i = 0; i < settings->definitions.count; i++) {
        if (keep)
            keep = ns_variables_add(&settings->set->variables, settings->definitions.at[i], error);
        else
            free_definition(&settings->definitions.at[i]);
    }
    free(settings->definitions.at);
    ns_interner_free(&settings->names);
    return keep;
}

char *ns_settings_find(const ns_settings *settings, const char *includer, const char *name,
                       ns_error *error) {
    if (settings->from_disk)
        return ns_sources_find(&settings->set->sources, includer, name, error);
    ns_error_set(error, NULL, 0, "cannot include '%.200s': this text does not come from a file",
                 name);
    return NULL;
}

void ns_make_plain(ns_text *text) {
    ns_string plain = {0};
    ns_string_add(&plain, "", 0);
    for (const char *line; (line = ns_text_next_line(text)); ns_string_add(&plain, "\n", 1)) {
        for (const char *space; (space = strstr(line, "\xc2\xa0")); line = space + 2) {
            ns_string_add(&plain, line, (size_t)(space - line));
            ns_string_add(&plain, " ", 1);
        }
        ns_string_add(&plain, line, strlen(line));
    }
    ns_text_free(text);
    *text = (ns_text){.name = text->name, .bytes = plain.at, .length = plain.count};
}

bool ns_settings_load(ns_settings *settings, const char *path, ns_text *text, ns_error *error) {
    if (!ns_sources_load(&settings->set->sources, path, NS_MAX_CONFIGURATION_BYTES, text, error))
        return false;
    ns_make_plain(text);
    settings->bytes += text->length;
    if (settings->bytes <= NS_MAX_CONFIGURATION_BYTES)
        return true;
    ns_text_free(text);
    return NS_FAIL_AT(error, path, 0, "the includes come to more than the limit of 16 MiB");
}
