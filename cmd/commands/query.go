package commands

import (
	"encoding/json"
	"fmt"
	"reflect"
	"strings"

	"github.com/cosmos/gogoproto/proto"
	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	"github.com/cosmos/cosmos-sdk/client/rpc"
	"github.com/cosmos/cosmos-sdk/server"
	"github.com/cosmos/cosmos-sdk/types/query"
	authcli "github.com/cosmos/cosmos-sdk/x/auth/client/cli"

	"github.com/kitevote/kite/internal/input"
	kiteclient "github.com/kitevote/kite/x/kite/client"
	"github.com/kitevote/kite/x/kite/client/cli"
)

// sdkQuery is one method of an SDK module's query service. Those modules have no query commands of their own.
type sdkQuery struct {
	name, method, short string
	// fields are the request's, one for each argument.
	fields []string
}

var sdkQueries = []struct {
	module, version string
	queries         []sdkQuery
}{
	{"auth", "v1beta1", []sdkQuery{
		{"account", "Account", "Show an account's number, sequence and key", []string{"address"}},
		{"module-accounts", "ModuleAccounts", "List the modules' accounts", nil},
		sdkParams,
	}},
	{"bank", "v1beta1", []sdkQuery{
		{"balances", "AllBalances", "Show all that an account holds", []string{"address"}},
		{"balance", "Balance", "Show what an account holds of one denom", []string{"address", "denom"}},
		{"spendable-balances", "SpendableBalances", "Show what an account can spend", []string{"address"}},
		{"total-supply", "TotalSupply", "Show the supply of every denom", nil},
		{"denoms-metadata", "DenomsMetadata", "Show each denom's units", nil},
		sdkParams,
	}},
	{"staking", "v1beta1", []sdkQuery{
		{"validators", "Validators", "List the validators", nil},
		{"validator", "Validator", "Show a validator", []string{"validator_addr"}},
		{"delegations", "DelegatorDelegations", "List what an account has staked", []string{"delegator_addr"}},
		{"unbonding-delegations", "DelegatorUnbondingDelegations", "List what an account is unstaking", []string{"delegator_addr"}},
		{"pool", "Pool", "Show how much is bonded", nil},
		sdkParams,
	}},
	{"distribution", "v1beta1", []sdkQuery{
		{"rewards", "DelegationTotalRewards", "Show an account's staking rewards", []string{"delegator_address"}},
		{"commission", "ValidatorCommission", "Show a validator's commission", []string{"validator_address"}},
		{"community-pool", "CommunityPool", "Show the community pool", nil},
		sdkParams,
	}},
	{"slashing", "v1beta1", []sdkQuery{{"signing-infos", "SigningInfos", "List the validators' missed blocks", nil}, sdkParams}},
	{"authz", "v1beta1", []sdkQuery{
		{"grants", "Grants", "List what one account lets another do", []string{"granter", "grantee"}},
		{"grants-by-granter", "GranterGrants", "List what an account lets others do", []string{"granter"}},
	}},
	{"feegrant", "v1beta1", []sdkQuery{
		{"grant", "Allowance", "Show the fees that one account pays for another", []string{"granter", "grantee"}},
		{"grants-by-grantee", "Allowances", "List who pays an account's fees", []string{"grantee"}},
	}},
	{"gov", "v1", []sdkQuery{
		{"proposals", "Proposals", "List the proposals", nil},
		{"proposal", "Proposal", "Show a proposal", []string{"proposal_id"}},
		{"votes", "Votes", "List the votes on an open proposal", []string{"proposal_id"}},
		{"tally", "TallyResult", "Show the public part of a proposal's tally", []string{"proposal_id"}},
		sdkParams,
	}},
	{"upgrade", "v1beta1", []sdkQuery{
		{"plan", "CurrentPlan", "Show the planned upgrade", nil},
		{"applied", "AppliedPlan", "Show the height of a past upgrade", []string{"name"}},
		{"module-versions", "ModuleVersions", "List the versions of the modules' stores", nil},
	}},
	{"consensus", "v1", []sdkQuery{sdkParams}},
}

var sdkParams = sdkQuery{"params", "Params", "Show the module's settings", nil}

// sampleArguments are for the examples. Any other field is an account, which a key's name may stand for.
var sampleArguments = map[string]string{
	"denom": "ukite", "name": "v2", "proposal_id": "1", "validator_addr": "kitevaloper1...", "validator_address": "kitevaloper1...",
}

func (p program) queryCommand() *cobra.Command {
	cmd := group("query", "Read the chain's state", cli.QueryCommand(),
		authcli.QueryTxCmd(), authcli.QueryTxsByEventsCmd(), rpc.WaitTxCmd(), rpc.ValidatorCommand(),
		server.QueryBlockCmd(), server.QueryBlocksCmd(), server.QueryBlockResultsCmd())
	cmd.Aliases = []string{"q"}
	for _, service := range sdkQueries {
		if p.Basics[service.module] == nil {
			continue
		}
		module := group(service.module, "Queries of the "+service.module+" module")
		for _, q := range service.queries {
			module.AddCommand(q.command(service.module, "cosmos."+service.module+"."+service.version+".Query"))
		}
		cmd.AddCommand(module)
	}
	return cmd
}

func (q sdkQuery) command(module, service string) *cobra.Command {
	cmd := &cobra.Command{Use: q.name, Short: q.short, Example: "  kited query " + module + " " + q.name, Args: cobra.ExactArgs(len(q.fields))}
	for _, field := range q.fields {
		name, _, _ := strings.Cut(field, "_")
		cmd.Use += " " + strings.ToUpper(name)
		if sample, ok := sampleArguments[field]; ok {
			cmd.Example += " " + sample
		} else {
			cmd.Example += " kite1..."
		}
	}
	flags.AddQueryFlagsToCmd(cmd)
	requestType, replyType := proto.MessageType(service+q.method+"Request").Elem(), proto.MessageType(service+q.method+"Response").Elem()
	_, paged := requestType.FieldByName("Pagination")
	if paged {
		flags.AddPaginationFlagsToCmd(cmd, q.name)
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		clientCtx, err := client.GetClientQueryContext(cmd)
		if err != nil {
			return err
		}
		request := reflect.New(requestType)
		if err := q.fill(cmd, request.Interface(), args); err != nil {
			return err
		}
		if paged {
			page, err := readPage(cmd)
			if err != nil {
				return err
			}
			request.Elem().FieldByName("Pagination").Set(reflect.ValueOf(page))
		}
		reply, _ := reflect.New(replyType).Interface().(proto.Message)
		if err := kiteclient.New(clientCtx).Conn().Invoke(cmd.Context(), "/"+service+"/"+q.method, request.Interface(), reply); err != nil {
			return err
		}
		return clientCtx.PrintProto(reply)
	}
	return cmd
}

func (q sdkQuery) fill(cmd *cobra.Command, request any, args []string) error {
	values := map[string]any{}
	for i, field := range q.fields {
		read := word
		switch {
		case field == "denom":
			read = denom
		case strings.HasPrefix(field, "validator"):
			read = validator
		case sampleArguments[field] == "":
			read = account
		}
		var err error
		if field == "proposal_id" {
			values[field], err = input.Whole[uint64](args[i])
		} else {
			values[field], err = read(&typing{cmd: cmd}, args[i])
		}
		if err != nil {
			return err
		}
	}
	encoded, err := json.Marshal(values)
	if err != nil {
		return err
	}
	return json.Unmarshal(encoded, request)
}

func readPage(cmd *cobra.Command) (*query.PageRequest, error) {
	decoded, err := client.FlagSetWithPageKeyDecoded(cmd.Flags())
	if err != nil {
		return nil, fmt.Errorf("--page-key takes the next_key of the page before: %w", err)
	}
	return client.ReadPageRequest(decoded)
}
