/* The address and port groups of suricata.yaml, through its includes. */
#include <string.h>
#include <yaml.h>

#include "config/settings.h"

enum { MAX_NESTING = 64, LONGEST_PATH = 200 };

typedef struct {
    ns_settings *settings;
    const char *main_file; /* Suricata looks for every include beside that */
    bool loose;            /* not Suricata's own form, so a name in capitals counts anywhere */
    unsigned depth;        /* of includes */
    const ns_text *text;
    yaml_parser_t parser;
    yaml_event_t event;
    ns_error *error;
} reader;

static void start(reader *in) {
    if (!yaml_parser_initialize(&in->parser))
        ns_out_of_memory();
    yaml_parser_set_input_string(&in->parser, (const unsigned char *)in->text->bytes,
                                 in->text->length);
    in->event = (yaml_event_t){0};
}

static void stop(reader *in) {
    yaml_event_delete(&in->event);
    yaml_parser_delete(&in->parser);
}

static size_t line_of_problem(const reader *in) {
    size_t line = 1;
    for (size_t i = 0; i < NS_MIN(in->parser.problem_offset, in->text->length); i++)
        line += in->text->bytes[i] == '\n';
    return in->parser.error == YAML_READER_ERROR ? line : in->parser.problem_mark.line + 1;
}

static bool advance(reader *in) {
    yaml_event_delete(&in->event);
    if (yaml_parser_parse(&in->parser, &in->event))
        return true;
    if (!in->parser.problem)
        ns_out_of_memory();
    return NS_FAIL_AT(in->error, in->text->name, line_of_problem(in), "not valid YAML: %s",
                      in->parser.problem);
}

#define FAIL_HERE(in, ...)                                                                         \
    NS_FAIL_AT((in)->error, (in)->text->name, (in)->event.start_mark.line + 1, __VA_ARGS__)

static int change_of_depth(yaml_event_type_t type) {
    return (type == YAML_SEQUENCE_START_EVENT || type == YAML_MAPPING_START_EVENT) -
           (type == YAML_SEQUENCE_END_EVENT || type == YAML_MAPPING_END_EVENT);
}

static bool check_syntax(reader *in, bool *undecodable) {
    start(in);
    bool ok = true;
    for (int depth = 0; ok && (ok = advance(in)) && in->event.type != YAML_STREAM_END_EVENT;) {
        depth += change_of_depth(in->event.type);
        ok = depth <= MAX_NESTING ||
             FAIL_HERE(in, "the YAML nests deeper than the limit of %d", MAX_NESTING);
    }
    *undecodable = in->parser.error == YAML_READER_ERROR;
    stop(in);
    return ok;
}

bool ns_is_yaml(ns_text *text, ns_error *error) {
    reader in = {.text = text, .error = error};
    bool undecodable;
    if (check_syntax(&in, &undecodable))
        return true;
    if (!undecodable)
        return false;
    /* Comments in a legacy code page. */
    for (char *at = text->bytes; *at; at++)
        if ((unsigned char)*at >= 0x7f)
            *at = (unsigned char)*at == 0xa0 ? ' ' : '?';
    return check_syntax(&in, &undecodable);
}

static const char *scalar(const reader *in) {
    return (const char *)in->event.data.scalar.value;
}

static bool read_documents(reader *in, const char *path);

/* The file's keys go under `path`. */
static bool include(const reader *in, const char *path) {
    if (in->depth == NS_MAX_INCLUDE_DEPTH)
        return FAIL_HERE(in, "includes nest deeper than the limit of %d", NS_MAX_INCLUDE_DEPTH);
    char *file = ns_settings_find(in->settings, in->main_file, scalar(in), in->error);
    if (!file)
        return FAIL_HERE(in, "%s", in->error->message);
    ns_text text;
    reader inner = {in->settings,  in->main_file, in->loose,
                    in->depth + 1, &text,         .error = in->error};
    bool ok = ns_settings_load(in->settings, file, &text, in->error) &&
              ns_is_yaml(&text, in->error) && read_documents(&inner, path);
    ns_text_free(&text);
    free(file);
    return ok;
}

/* Leaves the last event of the node that starts here. */
static bool skip_node(reader *in) {
    for (int depth = 0;;) {
        depth += change_of_depth(in->event.type);
        if (depth == 0)
            return true;
        if (!advance(in))
            return false;
    }
}

static bool include_each(reader *in, const char *path) {
    if (in->event.type == YAML_SCALAR_EVENT)
        return !*scalar(in) || include(in, path);
    if (in->event.type != YAML_SEQUENCE_START_EVENT)
        return FAIL_HERE(in, "include takes a file or a list of files");
    while (advance(in)) {
        if (in->event.type == YAML_SEQUENCE_END_EVENT)
            return true;
        if (!include_each(in, path))
            break;
    }
    return false;
}

/* Without quotes, YAML takes a list apart and a negation for a tag. This puts them together again.
 */
static bool spell_value(reader *in, ns_string *value) {
    bool single = in->event.type == YAML_SCALAR_EVENT;
    if (!single && in->event.type != YAML_SEQUENCE_START_EVENT)
        return FAIL_HERE(in, "write the value of a variable in quotes");
    const char *tag =
        (const char *)(single ? in->event.data.scalar.tag : in->event.data.sequence_start.tag);
    if (tag && *tag == '!')
        ns_string_add(value, tag, strlen(tag));
    if (single) {
        ns_string_add(value, scalar(in), strlen(scalar(in)));
        return true;
    }
    for (const char *before = "["; advance(in); before = ",") {
        bool ends = in->event.type == YAML_SEQUENCE_END_EVENT;
        ns_string_add(value, before, !ends || *before == '[');
        if (ends) {
            ns_string_add(value, "]", 1);
            return true;
        }
        if (!spell_value(in, value))
            break;
    }
    return false;
}

static bool take_variable(reader *in, const char *name, bool ports) {
    size_t line = in->event.start_mark.line + 1;
    ns_string value = {0};
    bool ok = spell_value(in, &value) &&
              ns_settings_put(in->settings, name, value.at, ports, in->text->name, line, in->error);
    free(value.at);
    return ok;
}

static bool read_mapping(reader *in, const char *path);

/* A path is the keys down to here, each after a dot; a key may hold dots of its own. */
static bool read_value(reader *in, const char *path) {
    const char *name = strrchr(path, '.') + 1;
    const char *tag =
        in->event.type == YAML_SCALAR_EVENT ? (char *)in->event.data.scalar.tag : NULL;
    if (tag && strcmp(tag, "!include") == 0)
        return !ns_starts_with(path, ".vars") || include(in, path);
    if (in->event.type == YAML_MAPPING_START_EVENT)
        return read_mapping(in, path);
    bool ports = ns_starts_with(path, ".vars.port-groups.");
    if (ports || ns_starts_with(path, ".vars.address-groups."))
        return take_variable(in, name, ports);
    if (in->loose && *name && !name[strspn(name, NS_UPPER_CASE NS_DIGITS "_")])
        return take_variable(in, name, ns_names_ports(name));
    return skip_node(in);
}

static bool read_pair(reader *in, const char *path) {
    if (in->event.type != YAML_SCALAR_EVENT)
        return skip_node(in) && advance(in) && skip_node(in);
    if (strcmp(scalar(in), "include") == 0) {
        /* Elsewhere an include cannot define variables, so it need not be within reach. */
        bool matters = !*path || ns_starts_with(path, ".vars");
        return advance(in) && (matters ? include_each(in, path) : skip_node(in));
    }
    char *longer = ns_format("%.*s.%s", LONGEST_PATH, path, scalar(in));
    /* Suricata still takes port_groups for port-groups. */
    if (strcmp(path, ".vars") == 0 && ns_is_listed("port_groups address_groups", scalar(in)))
        *strchr(longer, '_') = '-';
    bool ok = advance(in) && read_value(in, longer);
    free(longer);
    return ok;
}

static bool read_mapping(reader *in, const char *path) {
    while (advance(in)) {
        if (in->event.type == YAML_MAPPING_END_EVENT)
            return true;
        if (!read_pair(in, path))
            break;
    }
    return false;
}

static bool read_documents(reader *in, const char *path) {
    start(in);
    bool ok = true;
    while (ok && (ok = advance(in)) && in->event.type != YAML_STREAM_END_EVENT)
        ok = in->event.type == YAML_MAPPING_START_EVENT ? read_mapping(in, path) : skip_node(in);
    stop(in);
    return ok;
}

bool ns_read_yaml(ns_settings *settings, const ns_text *text, ns_error *error) {
    bool loose = !strstr(text->bytes, "%YAML") || !strstr(text->bytes, "vars");
    reader in = {settings, text->name, loose, .text = text, .error = error};
    return read_documents(&in, "");
}
