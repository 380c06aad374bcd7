/*
 * An AgentX subagent on Net-SNMP's library: table-subagent MASTER ARC ROWS
 *
 * Below 1.3.6.1.4.1.32473.ARC it serves
 *   .1.0        INTEGER, writable, 42 at first
 *   .2.1.2.ROW  INTEGER       ROW
 *   .2.1.3.ROW  OCTET STRING  "row-ROW"
 *   .2.1.4.ROW  Counter32     ROW * 1000
 *   .2.1.5.ROW  Counter64     ROW * 2^32 + ROW
 * for ROW from 1 to ROWS. Column 1 is the index, which is not accessible.
 */
#include <net-snmp/net-snmp-config.h>

#include <net-snmp/net-snmp-includes.h>

#include <net-snmp/agent/net-snmp-agent-includes.h>
#include <signal.h>

#define NAME "table-subagent"

enum { FAILS_TEST = 1001, FAILS_COMMIT = 1002 };
enum { NUMBER = 2, LABEL, COUNT, WIDE_COUNT };

/* Positions in the name of a cell. */
enum { ARC = 7, OBJECT, ENTRY, COLUMN, ROW, CELL_LENGTH };

static oid cell[CELL_LENGTH] = {1, 3, 6, 1, 4, 1, 32473, 0, 2, 1};
static oid rows;
static long setting = 42, setting_before;
static volatile sig_atomic_t stopping;

static int handle_setting(netsnmp_mib_handler *handler, netsnmp_handler_registration *registration,
                          netsnmp_agent_request_info *info, netsnmp_request_info *requests) {
  if (info->mode == MODE_SET_RESERVE2) setting_before = setting;
  for (netsnmp_request_info *request = requests; request; request = request->next) {
    netsnmp_variable_list *varbind = request->requestvb;
    int error = SNMP_ERR_NOERROR;
    switch (info->mode) {
    case MODE_GET:
      snmp_set_var_typed_integer(varbind, ASN_INTEGER, setting);
      break;
    case MODE_SET_RESERVE1:
      if (varbind->type != ASN_INTEGER) error = SNMP_ERR_WRONGTYPE;
      else if (*varbind->val.integer == FAILS_TEST) error = SNMP_ERR_WRONGVALUE;
      break;
    case MODE_SET_ACTION:
      /* Even the value that fails is stored, so that a master which omits the undo is found out. */
      setting = *varbind->val.integer;
      if (setting == FAILS_COMMIT) error = SNMP_ERR_COMMITFAILED;
      break;
    case MODE_SET_UNDO:
      setting = setting_before;
      break;
    }
    if (error) netsnmp_set_request_error(info, request, error);
  }
  return SNMP_ERR_NOERROR;
}

static void set_value(netsnmp_variable_list *varbind, oid column, oid row) {
  if (column == NUMBER) {
    snmp_set_var_typed_integer(varbind, ASN_INTEGER, row);
  } else if (column == LABEL) {
    char label[32];
    int length = snprintf(label, sizeof label, "row-%lu", (unsigned long)row);
    snmp_set_var_typed_value(varbind, ASN_OCTET_STR, label, length);
  } else if (column == COUNT) {
    snmp_set_var_typed_integer(varbind, ASN_COUNTER, row * 1000);
  } else {
    struct counter64 count = {.high = row, .low = row};
    snmp_set_var_typed_value(varbind, ASN_COUNTER64, &count, sizeof count);
  }
}

static void get_cell(netsnmp_variable_list *varbind) {
  const oid *name = varbind->name;
  size_t length = varbind->name_length;
  if (length <= COLUMN || name[ENTRY] != cell[ENTRY] || name[COLUMN] < NUMBER || name[COLUMN] > WIDE_COUNT) {
    snmp_set_var_typed_value(varbind, SNMP_NOSUCHOBJECT, NULL, 0);
  } else if (length != CELL_LENGTH || name[ROW] < 1 || name[ROW] > rows) {
    snmp_set_var_typed_value(varbind, SNMP_NOSUCHINSTANCE, NULL, 0);
  } else {
    set_value(varbind, name[COLUMN], name[ROW]);
  }
}

/* Arithmetic instead of a table helper's search, so that benchmarks meet Net-SNMP at its fastest. */
static void get_next_cell(netsnmp_variable_list *varbind) {
  const oid *name = varbind->name;
  size_t length = varbind->name_length;
  int order = snmp_oid_compare(name, length < COLUMN ? length : COLUMN, cell, COLUMN);
  oid column = NUMBER, row = 1;

  /* The library takes a varbind that is left alone as the end of this region. */
  if (order > 0 || rows == 0) return;
  if (order == 0 && length > COLUMN && name[COLUMN] >= NUMBER) {
    oid after = length > ROW ? name[ROW] : 0;
    if (name[COLUMN] > WIDE_COUNT) return;
    column = after < rows ? name[COLUMN] : name[COLUMN] + 1;
    row = after < rows ? after + 1 : 1;
    if (column > WIDE_COUNT) return;
  }
  cell[COLUMN] = column;
  cell[ROW] = row;
  snmp_set_var_objid(varbind, cell, CELL_LENGTH);
  set_value(varbind, column, row);
}

static int handle_table(netsnmp_mib_handler *handler, netsnmp_handler_registration *registration,
                        netsnmp_agent_request_info *info, netsnmp_request_info *requests) {
  for (netsnmp_request_info *request = requests; request; request = request->next) {
    if (request->processed) continue;
    if (info->mode == MODE_GET) get_cell(request->requestvb);
    else if (info->mode == MODE_GETNEXT) get_next_cell(request->requestvb);
  }
  return SNMP_ERR_NOERROR;
}

static void register_objects(void) {
  oid scalar[OBJECT + 1];
  memcpy(scalar, cell, sizeof scalar);
  scalar[OBJECT] = 1;
  netsnmp_register_scalar(
      netsnmp_create_handler_registration("setting", handle_setting, scalar, OBJECT + 1, HANDLER_CAN_RWRITE));
  netsnmp_register_handler(
      netsnmp_create_handler_registration("table", handle_table, cell, OBJECT + 1, HANDLER_CAN_RONLY));
}

static void stop(int number) { stopping = 1; }

int main(int argc, char **argv) {
  if (argc != 4) {
    fprintf(stderr, "usage: " NAME " MASTER ARC ROWS\n");
    return 2;
  }
  cell[ARC] = strtoul(argv[2], NULL, 10);
  rows = strtoul(argv[3], NULL, 10);

  signal(SIGTERM, stop);
  signal(SIGINT, stop);
  signal(SIGPIPE, SIG_IGN);
  snmp_enable_stderrlog();
  netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_DONT_PERSIST_STATE, 1);
  netsnmp_ds_set_boolean(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_ROLE, 1);
  netsnmp_ds_set_string(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_X_SOCKET, argv[1]);
  init_agent(NAME);
  /* This is also the time between attempts to reconnect. It is set after init_agent, which resets it to 15. */
  netsnmp_ds_set_int(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_AGENTX_PING_INTERVAL, 1);
  register_objects();
  init_snmp(NAME);

  fprintf(stderr, "ready\n");
  while (!stopping) agent_check_and_process(1);
  snmp_shutdown(NAME);
  return 0;
}
