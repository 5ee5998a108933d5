package commands

import (
	"encoding/json"
	"fmt"
	"net/url"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client"
	"github.com/cosmos/cosmos-sdk/client/flags"
	sdk "github.com/cosmos/cosmos-sdk/types"
	banktypes "github.com/cosmos/cosmos-sdk/x/bank/types"
	stakingtypes "github.com/cosmos/cosmos-sdk/x/staking/types"

	"github.com/kitevote/kite/app"
	"github.com/kitevote/kite/internal/input"
	kiteclient "github.com/kitevote/kite/x/kite/client"
)

var registryName = regexp.MustCompile(`^[a-z0-9]+$`)

// object is one of a chain-registry file. Its keys come out in alphabetical order.
type object = map[string]any

func registryCommand() *cobra.Command {
	return group("chain-registry", "Print the files from which wallets and explorers learn of this chain", registryChainCommand(), registryAssetsCommand())
}

// registryFile makes cmd print what describe learns from the node.
func registryFile(cmd *cobra.Command, schema string, describe func(*kiteclient.Client) (object, error)) *cobra.Command {
	name := cmd.Flags().String("name", app.Name, "the chain's folder in the registry")
	cmd.Flags().String(flags.FlagNode, "tcp://localhost:26657", "the node to ask")
	cmd.Args = cobra.NoArgs
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if !registryName.MatchString(*name) {
			return fmt.Errorf("--name is %.60q; the registry takes only a-z and 0-9", *name)
		}
		file, err := describe(kiteclient.New(client.GetClientContextFromCmd(cmd)))
		if err != nil {
			return err
		}
		file["$schema"], file["chain_name"] = "../"+schema+".schema.json", *name
		encoder := json.NewEncoder(cmd.OutOrStdout())
		encoder.SetIndent("", "  ")
		return encoder.Encode(file)
	}
	return cmd
}

func registryChainCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "chain",
		Short:   "Print chain.json, with the node's chain id, gas price and unbonding time",
		Example: "  kited chain-registry chain --rpc https://rpc.example.org --rest https://rest.example.org > chain.json",
	}
	rpc := cmd.Flags().StringArray("rpc", nil, "a public `URL` of a node's RPC; may be repeated")
	rest := cmd.Flags().StringArray("rest", nil, "a public `URL` of a node's REST; may be repeated")
	network := cmd.Flags().String("network-type", "mainnet", "mainnet, testnet or devnet")
	return registryFile(cmd, "chain", func(node *kiteclient.Client) (object, error) {
		networks := []string{"mainnet", "testnet", "devnet"}
		kind, err := input.One(*network, networks, "network type")
		if err != nil {
			return nil, err
		}
		apis := object{}
		for api, addresses := range map[string][]string{"rpc": *rpc, "rest": *rest} {
			if apis[api], err = endpoints(addresses); err != nil {
				return nil, fmt.Errorf("--%s: %w", api, err)
			}
		}
		chainID, err := node.ChainID(cmd.Context())
		if err != nil {
			return nil, err
		}
		prices, err := node.GasPrices(cmd.Context())
		if err != nil {
			return nil, err
		}
		staking, err := stakingtypes.NewQueryClient(node.Conn()).Params(cmd.Context(), &stakingtypes.QueryParamsRequest{})
		if err != nil {
			return nil, err
		}
		// Blocks are ordered by price, so a wallet's faster choices pay more.
		least := prices.AmountOf(app.Denom)
		times := func(halves int64) json.Number {
			return json.Number(strings.TrimSuffix(strings.TrimRight(least.MulInt64(halves).QuoInt64(2).String(), "0"), "."))
		}
		return object{
			"chain_type": "cosmos", "chain_id": chainID, "pretty_name": "Kite", "status": "live", "network_type": networks[kind],
			"bech32_prefix": app.Name, "slip44": sdk.CoinType, "key_algos": []string{"secp256k1"},
			"daemon_name": cmd.Root().Name(), "node_home": "$HOME/." + cmd.Root().Name(), "apis": apis,
			"fees": object{"fee_tokens": []object{{
				"denom": app.Denom, "fixed_min_gas_price": times(2), "low_gas_price": times(2), "average_gas_price": times(3), "high_gas_price": times(4),
			}}},
			"staking": object{
				"staking_tokens": []object{{"denom": staking.Params.BondDenom}},
				"lock_duration":  object{"time": fmt.Sprintf("%.0fs", staking.Params.UnbondingTime.Seconds())},
			},
		}, nil
	})
}

func endpoints(addresses []string) ([]object, error) {
	listed := []object{}
	for _, address := range addresses {
		if parsed, err := url.Parse(address); err != nil || parsed.Host == "" || parsed.Scheme != "https" && parsed.Scheme != "http" {
			return nil, fmt.Errorf("%.100q is not an address such as https://rpc.example.org", address)
		}
		listed = append(listed, object{"address": address})
	}
	return listed, nil
}

func registryAssetsCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "assets", Short: "Print assetlist.json, with the token's units", Example: "  kited chain-registry assets > assetlist.json"}
	return registryFile(cmd, "assetlist", func(node *kiteclient.Client) (object, error) {
		reply, err := banktypes.NewQueryClient(node.Conn()).DenomMetadata(cmd.Context(), &banktypes.QueryDenomMetadataRequest{Denom: app.Denom})
		if err != nil {
			return nil, err
		}
		token := reply.Metadata
		var units []object
		for _, unit := range token.DenomUnits {
			units = append(units, object{"denom": unit.Denom, "exponent": unit.Exponent})
		}
		return object{"assets": []object{{
			"type_asset": "sdk.coin", "base": token.Base, "display": token.Display, "denom_units": units,
			"name": token.Name, "symbol": token.Symbol, "description": token.Description,
		}}}, nil
	})
}
