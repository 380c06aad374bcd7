/**
 * The names that need no MIB file, by module. `parent > a b=5 c;` numbers children from 1, or on from an `=`.
 * `:kind` after a child is one of KINDS, and `[a,*b]` is a row's index, in which `*` marks IMPLIED.
 */
export const BUILT_IN_MODULES: Readonly<Record<string, string>> = {
  // RFC 2578
  'SNMPv2-SMI': `
    ccitt > zeroDotZero=0; iso > org=3; org > dod=6; dod > internet;
    internet > directory mgmt experimental private security snmpV2;
    mgmt > mib-2; mib-2 > transmission=10; private > enterprises; snmpV2 > snmpDomains snmpProxys snmpModules`,
  // RFC 3418
  'SNMPv2-MIB': `
    mib-2 > system snmp=11;
    system > sysDescr:ascii sysObjectID:oid sysUpTime:ticks sysContact:ascii sysName:ascii sysLocation:ascii
      sysServices:int sysORLastChange:ticks sysORTable;
    sysORTable > sysOREntry[sysORIndex];
    sysOREntry > sysORIndex:int sysORID:oid sysORDescr:ascii sysORUpTime:ticks;
    snmp > snmpInPkts:count snmpOutPkts:count snmpInBadVersions:count snmpInBadCommunityNames:count
      snmpInBadCommunityUses:count snmpInASNParseErrs:count snmpInTooBigs=8:count snmpInNoSuchNames:count
      snmpInBadValues:count snmpInReadOnlys:count snmpInGenErrs:count snmpInTotalReqVars:count
      snmpInTotalSetVars:count snmpInGetRequests:count snmpInGetNexts:count snmpInSetRequests:count
      snmpInGetResponses:count snmpInTraps:count snmpOutTooBigs:count snmpOutNoSuchNames:count snmpOutBadValues:count
      snmpOutGenErrs=24:count snmpOutGetRequests:count snmpOutGetNexts:count snmpOutSetRequests:count
      snmpOutGetResponses:count snmpOutTraps:count snmpEnableAuthenTraps:enabled snmpSilentDrops:count
      snmpProxyDrops:count;
    snmpModules > snmpMIB; snmpMIB > snmpMIBObjects; snmpMIBObjects > snmpTrap=4 snmpTraps snmpSet;
    snmpTrap > snmpTrapOID:oid snmpTrapEnterprise=3:oid;
    snmpTraps > coldStart warmStart authenticationFailure=5;
    snmpSet > snmpSetSerialNo:int`,
  // RFC 2863: the link traps, and the two tables whose objects go with them.
  'IF-MIB': `
    snmpTraps > linkDown=3 linkUp;
    mib-2 > interfaces=2 ifMIB=31; interfaces > ifNumber:int ifTable; ifTable > ifEntry[ifIndex];
    ifEntry > ifIndex:int ifDescr:ascii ifType:ifType ifMtu:int ifSpeed:gauge ifPhysAddress:physical
      ifAdminStatus:adminStatus ifOperStatus:operStatus ifLastChange:ticks ifInOctets:count ifInUcastPkts:count
      ifInNUcastPkts:count ifInDiscards:count ifInErrors:count ifInUnknownProtos:count ifOutOctets:count
      ifOutUcastPkts:count ifOutNUcastPkts:count ifOutDiscards:count ifOutErrors:count ifOutQLen:gauge ifSpecific:oid;
    ifMIB > ifMIBObjects; ifMIBObjects > ifXTable ifTableLastChange=5:ticks; ifXTable > ifXEntry[ifIndex];
    ifXEntry > ifName:ascii ifInMulticastPkts:count ifInBroadcastPkts:count ifOutMulticastPkts:count
      ifOutBroadcastPkts:count ifHCInOctets:count64 ifHCInUcastPkts:count64 ifHCInMulticastPkts:count64
      ifHCInBroadcastPkts:count64 ifHCOutOctets:count64 ifHCOutUcastPkts:count64 ifHCOutMulticastPkts:count64
      ifHCOutBroadcastPkts:count64 ifLinkUpDownTrapEnable:enabled ifHighSpeed:gauge ifPromiscuousMode:truth
      ifConnectorPresent:truth ifAlias:ascii ifCounterDiscontinuityTime:ticks`,
  // RFC 3417
  'SNMPv2-TM': 'snmpDomains > snmpUDPDomain',
  // RFC 3419
  'TRANSPORT-ADDRESS-MIB': `
    mib-2 > transportAddressMIB=100; transportAddressMIB > transportDomains;
    transportDomains > transportDomainUdpIpv4 transportDomainUdpIpv6 transportDomainUdpIpv4z transportDomainUdpIpv6z
      transportDomainTcpIpv4 transportDomainTcpIpv6 transportDomainTcpIpv4z transportDomainTcpIpv6z
      transportDomainLocal=13 transportDomainUdpDns transportDomainTcpDns`,
  // RFC 3411
  'SNMP-FRAMEWORK-MIB': `
    snmpModules > snmpFrameworkMIB=10; snmpFrameworkMIB > snmpFrameworkAdmin snmpFrameworkMIBObjects;
    snmpFrameworkAdmin > snmpAuthProtocols snmpPrivProtocols; snmpFrameworkMIBObjects > snmpEngine;
    snmpEngine > snmpEngineID:bytes snmpEngineBoots:int snmpEngineTime:seconds snmpEngineMaxMessageSize:int`,
  // RFC 3412
  'SNMP-MPD-MIB': `
    snmpModules > snmpMPDMIB=11; snmpMPDMIB > snmpMPDMIBObjects=2; snmpMPDMIBObjects > snmpMPDStats;
    snmpMPDStats > snmpUnknownSecurityModels:count snmpInvalidMsgs:count snmpUnknownPDUHandlers:count`,
  // RFC 3413
  'SNMP-TARGET-MIB': `
    snmpModules > snmpTargetMIB=12; snmpTargetMIB > snmpTargetObjects;
    snmpTargetObjects > snmpTargetSpinLock:int snmpTargetAddrTable snmpTargetParamsTable
      snmpUnavailableContexts:count snmpUnknownContexts:count;
    snmpTargetAddrTable > snmpTargetAddrEntry[*snmpTargetAddrName];
    snmpTargetAddrEntry > snmpTargetAddrName:text snmpTargetAddrTDomain:oid snmpTargetAddrTAddress:bytes
      snmpTargetAddrTimeout:int snmpTargetAddrRetryCount:int snmpTargetAddrTagList:text snmpTargetAddrParams:text
      snmpTargetAddrStorageType:storage snmpTargetAddrRowStatus:status;
    snmpTargetParamsTable > snmpTargetParamsEntry[*snmpTargetParamsName];
    snmpTargetParamsEntry > snmpTargetParamsName:text snmpTargetParamsMPModel:int snmpTargetParamsSecurityModel:int
      snmpTargetParamsSecurityName:text snmpTargetParamsSecurityLevel:level snmpTargetParamsStorageType:storage
      snmpTargetParamsRowStatus:status`,
  'SNMP-NOTIFICATION-MIB': `
    snmpModules > snmpNotificationMIB=13; snmpNotificationMIB > snmpNotifyObjects;
    snmpNotifyObjects > snmpNotifyTable snmpNotifyFilterProfileTable snmpNotifyFilterTable;
    snmpNotifyTable > snmpNotifyEntry[*snmpNotifyName];
    snmpNotifyEntry > snmpNotifyName:text snmpNotifyTag:text snmpNotifyType:notifyType snmpNotifyStorageType:storage
      snmpNotifyRowStatus:status;
    snmpNotifyFilterProfileTable > snmpNotifyFilterProfileEntry[*snmpTargetParamsName];
    snmpNotifyFilterProfileEntry > snmpNotifyFilterProfileName:text snmpNotifyFilterProfileStorType:storage
      snmpNotifyFilterProfileRowStatus:status;
    snmpNotifyFilterTable > snmpNotifyFilterEntry[snmpNotifyFilterProfileName,*snmpNotifyFilterSubtree];
    snmpNotifyFilterEntry > snmpNotifyFilterSubtree:oid snmpNotifyFilterMask:bytes snmpNotifyFilterType:included
      snmpNotifyFilterStorageType:storage snmpNotifyFilterRowStatus:status`,
  'SNMP-PROXY-MIB': `
    snmpModules > snmpProxyMIB=14; snmpProxyMIB > snmpProxyObjects; snmpProxyObjects > snmpProxyTable=2;
    snmpProxyTable > snmpProxyEntry[*snmpProxyName];
    snmpProxyEntry > snmpProxyName:text snmpProxyType:proxyType snmpProxyContextEngineID:bytes
      snmpProxyContextName:text snmpProxyTargetParamsIn:text snmpProxySingleTargetOut:text
      snmpProxyMultipleTargetOut:text snmpProxyStorageType:storage snmpProxyRowStatus:status`,
  // RFC 3414
  'SNMP-USER-BASED-SM-MIB': `
    snmpAuthProtocols > usmNoAuthProtocol usmHMACMD5AuthProtocol usmHMACSHAAuthProtocol;
    snmpPrivProtocols > usmNoPrivProtocol usmDESPrivProtocol;
    snmpModules > snmpUsmMIB=15; snmpUsmMIB > usmMIBObjects; usmMIBObjects > usmStats usmUser;
    usmStats > usmStatsUnsupportedSecLevels:count usmStatsNotInTimeWindows:count usmStatsUnknownUserNames:count
      usmStatsUnknownEngineIDs:count usmStatsWrongDigests:count usmStatsDecryptionErrors:count;
    usmUser > usmUserSpinLock:int usmUserTable; usmUserTable > usmUserEntry[usmUserEngineID,usmUserName];
    usmUserEntry > usmUserEngineID:bytes usmUserName:text usmUserSecurityName:text usmUserCloneFrom:oid
      usmUserAuthProtocol:oid usmUserAuthKeyChange:bytes usmUserOwnAuthKeyChange:bytes usmUserPrivProtocol:oid
      usmUserPrivKeyChange:bytes usmUserOwnPrivKeyChange:bytes usmUserPublic:bytes usmUserStorageType:storage
      usmUserStatus:status`,
  // RFC 3826
  'SNMP-USM-AES-MIB': 'snmpPrivProtocols > usmAesCfb128Protocol=4',
  // RFC 7860
  'SNMP-USM-HMAC-SHA2-MIB': `
    snmpAuthProtocols > usmHMAC128SHA224AuthProtocol=4 usmHMAC192SHA256AuthProtocol usmHMAC256SHA384AuthProtocol
      usmHMAC384SHA512AuthProtocol`,
  // RFC 3415
  'SNMP-VIEW-BASED-ACM-MIB': `
    snmpModules > snmpVacmMIB=16; snmpVacmMIB > vacmMIBObjects;
    vacmMIBObjects > vacmContextTable vacmSecurityToGroupTable vacmAccessTable=4 vacmMIBViews;
    vacmContextTable > vacmContextEntry[vacmContextName]; vacmContextEntry > vacmContextName:text;
    vacmSecurityToGroupTable > vacmSecurityToGroupEntry[vacmSecurityModel,vacmSecurityName];
    vacmSecurityToGroupEntry > vacmSecurityModel:int vacmSecurityName:text vacmGroupName:text
      vacmSecurityToGroupStorageType:storage vacmSecurityToGroupStatus:status;
    vacmAccessTable >
      vacmAccessEntry[vacmGroupName,vacmAccessContextPrefix,vacmAccessSecurityModel,vacmAccessSecurityLevel];
    vacmAccessEntry > vacmAccessContextPrefix:text vacmAccessSecurityModel:int vacmAccessSecurityLevel:level
      vacmAccessContextMatch:match vacmAccessReadViewName:text vacmAccessWriteViewName:text
      vacmAccessNotifyViewName:text vacmAccessStorageType:storage vacmAccessStatus:status;
    vacmMIBViews > vacmViewSpinLock:int vacmViewTreeFamilyTable;
    vacmViewTreeFamilyTable > vacmViewTreeFamilyEntry[vacmViewTreeFamilyViewName,vacmViewTreeFamilySubtree];
    vacmViewTreeFamilyEntry > vacmViewTreeFamilyViewName:text vacmViewTreeFamilySubtree:oid
      vacmViewTreeFamilyMask:bytes vacmViewTreeFamilyType:included vacmViewTreeFamilyStorageType:storage
      vacmViewTreeFamilyStatus:status`,
  // RFC 3584
  'SNMP-COMMUNITY-MIB': `
    snmpModules > snmpCommunityMIB=18; snmpCommunityMIB > snmpCommunityMIBObjects;
    snmpCommunityMIBObjects > snmpCommunityTable snmpTargetAddrExtTable snmpTrapAddress:ip snmpTrapCommunity:bytes;
    snmpCommunityTable > snmpCommunityEntry[*snmpCommunityIndex];
    snmpCommunityEntry > snmpCommunityIndex:text snmpCommunityName:bytes snmpCommunitySecurityName:text
      snmpCommunityContextEngineID:bytes snmpCommunityContextName:text snmpCommunityTransportTag:text
      snmpCommunityStorageType:storage snmpCommunityStatus:status;
    snmpTargetAddrExtTable > snmpTargetAddrExtEntry[*snmpTargetAddrName];
    snmpTargetAddrExtEntry > snmpTargetAddrTMask:bytes snmpTargetAddrMMS:int`,
  // RFC 2742
  'AGENTX-MIB': `
    mib-2 > agentxMIB=74; agentxMIB > agentxObjects;
    agentxObjects > agentxGeneral agentxConnection agentxSession agentxRegistration;
    agentxGeneral > agentxDefaultTimeout:seconds agentxMasterAgentXVer:int;
    agentxConnection > agentxConnTableLastChange:ticks agentxConnectionTable;
    agentxConnectionTable > agentxConnectionEntry[agentxConnIndex];
    agentxConnectionEntry > agentxConnIndex:unsigned agentxConnOpenTime:ticks agentxConnTransportDomain:oid
      agentxConnTransportAddress:bytes;
    agentxSession > agentxSessionTableLastChange:ticks agentxSessionTable;
    agentxSessionTable > agentxSessionEntry[agentxConnIndex,agentxSessionIndex];
    agentxSessionEntry > agentxSessionIndex:unsigned agentxSessionObjectID:oid agentxSessionDescr:text
      agentxSessionAdminStatus:upDown agentxSessionOpenTime:ticks agentxSessionAgentXVer:int
      agentxSessionTimeout:seconds;
    agentxRegistration > agentxRegistrationTableLastChange:ticks agentxRegistrationTable;
    agentxRegistrationTable > agentxRegistrationEntry[agentxConnIndex,agentxSessionIndex,agentxRegIndex];
    agentxRegistrationEntry > agentxRegIndex:unsigned agentxRegContext:bytes agentxRegStart:oid
      agentxRegRangeSubId:unsigned agentxRegUpperBound:unsigned agentxRegPriority:unsigned agentxRegTimeout:seconds
      agentxRegInstance:truth`,
  // The notification that the master sends when it stops is Net-SNMP's.
  'NET-SNMP-MIB': `
    enterprises > netSnmp=8072; netSnmp > netSnmpNotificationPrefix=4;
    netSnmpNotificationPrefix > netSnmpNotifications=0`,
  'NET-SNMP-AGENT-MIB': 'netSnmpNotifications > nsNotifyShutdown=2',
};
