// The hint for a file that is missing: which of the names in its folder was probably meant.

#include "text/files.h"

#include <dirent.h>
#include <stdlib.h>

enum { MOST_NEIGHBOURS = 5000 }; // how many files of a folder are compared with the name

static int compare_names(const void *one, const void *other) {
    return strcmp(*(const char *const *)one, *(const char *const *)other);
}

// The names in a folder, in order. It closes the folder.
static const char **list_folder(DIR *folder, size_t *count) {
    size_t capacity = 0;
    const char **names = room_for_another(NULL, *count = 0, &capacity, sizeof *names);
    for (const struct dirent *entry; (entry = readdir(folder));) {
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0) {
            names = room_for_another(names, *count, &capacity, sizeof *names);
            names[(*count)++] = formatted("%s", entry->d_name);
        }
    }
    closedir(folder);
    qsort(names, *count, sizeof *names, compare_names);
    return names;
}

// A forgotten or hidden extension and the wrong case are the usual mistakes, however short the name.
static const char *find_alike(const char *name, const char *const *names, size_t count) {
    const char *wanted = in_lower_case(name);
    for (size_t i = 0; i < count; i++) {
        const char *each = in_lower_case(names[i]), *dot = strrchr(each + strspn(each, "."), '.');
        const char *stem = dot ? formatted("%.*s", (int)(dot - each), each) : each;
        if (strcmp(names[i], name) != 0 && (strcmp(wanted, each) == 0 || strcmp(wanted, stem) == 0))
            return names[i];
    }
    return NULL;
}

void hint_at_near_names(Value error, const char *path) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    size_t end = (size_t)(name - path), root = strspn(path, "/");
    while (end > root && path[end - 1] == '/')
        end--;
    const char *folder_name = formatted("%.*s", (int)end, path);
    DIR *folder = opendir(end ? folder_name : ".");
    if (!folder) {
        add_hint(error, "there is no directory %s", folder_name);
        return;
    }
    size_t count;
    const char **names = list_folder(folder, &count);
    count = count < MOST_NEIGHBOURS ? count : MOST_NEIGHBOURS;
    const char *meant = find_alike(name, names, count);
    if (meant || (meant = likely_meant(name, names, count)))
        add_hint(error, "did you mean %s%s%s?", folder_name, end > root ? "/" : "", meant);
}
