/* Files of the source tree that are compiled into the library, so that tools work from anywhere. */
#ifndef NS_BASE_EMBEDDED_H
#define NS_BASE_EMBEDDED_H

/* The text of the file with this path in the source tree, such as "hdl/fifo.vhd", or NULL. */
const char *ns_embedded_file(const char *path);

#endif
