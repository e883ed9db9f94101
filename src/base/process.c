#include "base/process.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static int start(const ns_command *command, pid_t *child) {
    const int mode = O_WRONLY | O_CREAT | O_TRUNC;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    if (command->folder)
        posix_spawn_file_actions_addchdir_np(&actions, command->folder);
    if (command->output)
        posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, command->output, mode, 0666);
    if (command->log && command->output && strcmp(command->log, command->output) == 0)
        posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    else if (command->log)
        posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, command->log, mode, 0666);
    int cause = posix_spawnp(child, command->argv[0], &actions, NULL, (char *const *)command->argv,
                             environ);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

int ns_run(const ns_command *command, ns_error *error) {
    const char *program = command->argv[0];
    pid_t child;
    int status = 0, cause = start(command, &child);
    while (!cause && waitpid(child, &status, 0) < 0)
        cause = errno == EINTR ? 0 : errno;
    if (cause)
        ns_error_set(error, NULL, 0, "cannot run %s: %s%s", program, strerror(cause),
                     cause == ENOENT ? " (is it installed?)" : "");
    else if (WIFSIGNALED(status))
        ns_error_set(error, NULL, 0, "%s was stopped: %s", program, strsignal(WTERMSIG(status)));
    else
        return WEXITSTATUS(status);
    return -1;
}
