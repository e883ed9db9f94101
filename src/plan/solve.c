/* The integer program: a 0/1 variable for each arc, one unit of flow from start to end, and a row
 * for the total delay. */
#include <glpk.h>

#include "plan/chains.h"

enum { DELAY_ROW = 1 };

static int row_of(glp_prob *problem, int *rows, uint32_t node) {
    if (!rows[node]) {
        double supply = node == NS_CHAIN_START ? 1 : node == NS_CHAIN_END ? -1 : 0;
        rows[node] = glp_add_rows(problem, 1);
        glp_set_row_bnds(problem, rows[node], GLP_FX, supply, supply);
    }
    return rows[node];
}

static glp_prob *formulate(const ns_arc *arcs, size_t count, uint32_t node_count,
                           uint64_t max_delay) {
    glp_prob *problem = glp_create_prob();
    int *rows = NS_NEW(int, node_count);
    glp_add_rows(problem, 1);
    glp_set_row_bnds(problem, DELAY_ROW, GLP_UP, 0, (double)max_delay);
    row_of(problem, rows, NS_CHAIN_START);
    for (size_t i = 0; i < count; i++) {
        const ns_arc *arc = &arcs[i];
        int column = glp_add_cols(problem, 1), from = row_of(problem, rows, arc->from);
        int to = row_of(problem, rows, arc->to);
        /* All the stages together weigh less than one LUT, so they only break ties. */
        double tie_break = arc->row == NS_NO_ROW ? 0 : 0.5 / NS_MAX_STAGES;
        glp_set_col_kind(problem, column, GLP_BV);
        glp_set_obj_coef(problem, column, (double)arc->luts + tie_break);
        glp_set_mat_col(problem, column, 3, (int[]){0, from, to, DELAY_ROW},
                        (double[]){0, 1, -1, (double)arc->delay});
    }
    free(rows);
    return problem;
}

static void read_chain(glp_prob *problem, const ns_arc *arcs, size_t count, ns_chain *chain) {
    for (size_t i = 0; i < count; i++)
        if (arcs[i].row != NS_NO_ROW && glp_mip_col_val(problem, (int)i + 1) > 0.5) {
            chain->stages[chain->count++] = arcs[i];
            chain->luts += arcs[i].luts;
        }
}

bool ns_solve_chain(const ns_arc *arcs, size_t count, uint32_t node_count, uint64_t max_delay,
                    ns_chain *chain, ns_error *error) {
    *chain = (ns_chain){0};
    if (!count)
        return true;
    glp_prob *problem = formulate(arcs, count, node_count, max_delay);
    glp_iocp settings;
    glp_init_iocp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.presolve = GLP_ON;
    settings.tol_obj = 1e-11;
    settings.tol_int = 1e-8;
    int code = glp_intopt(problem, &settings), status = glp_mip_status(problem);
    if (code == 0 && status == GLP_OPT)
        read_chain(problem, arcs, count, chain);
    glp_delete_prob(problem);
    return code == 0 || code == GLP_ENOPFS || NS_FAIL(error, "GLPK failed with code %d", code);
}
