package committee

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/cosmos/cosmos-sdk/client/flags"

	"github.com/kitevote/kite/x/kite/client/committee/internal/vault"
)

// restoreCheckTimeout is short, because a restore goes ahead without the node.
const restoreCheckTimeout = 20 * time.Second

func backupCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "backup FILE --from KEY",
		Short: "Copy a member's share to a new file, encrypted with a passphrase",
		Long: `Copy a member's share to a new file, encrypted with a passphrase.

The daemon may go on running. The file gets the passphrase of the member's secrets, unless
you give another or they have none. It does not hold the account's key. Each resharing makes
a new share: back that up, and destroy the backups of the old one.`,
		Example: `  kited committee backup share.age --from member0
  kited committee backup share.age --from member0 --backup-passphrase-file backup.txt`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return backUp(cmd, args[0]) },
	}
	addBackupFlags(cmd)
	return cmd
}

func addBackupFlags(cmd *cobra.Command) {
	addMemberFlags(cmd)
	cmd.Flags().String(flagBackupPassphraseFile, "", "File with the backup's passphrase, if it is not that of the secrets")
}

func backUp(cmd *cobra.Command, path string) error {
	m, passphrase, err := unlockMember(cmd)
	if err != nil {
		return err
	}
	secrets, faults, err := m.vault.Load()
	if err != nil {
		return err
	}
	for name, fault := range faults {
		cmd.PrintErrf("Warning: leaving out %q: %v\n", name, fault)
	}
	// A backup would keep alive what the daemon is about to erase.
	secrets = slices.DeleteFunc(secrets, func(s vault.Secret) bool { return s.Kind == vault.Reporter || !s.RetiredAt.IsZero() })
	if len(secrets) == 0 {
		return fmt.Errorf("%s holds no share in use; check --from and --home, or wait for key generation", m.vault.Dir())
	}
	if passphrase == "" || flagValue(cmd, flagBackupPassphraseFile) != "" {
		if passphrase, err = newPassphrase(cmd, flagBackupPassphraseFile, "Passphrase for the backup"); err != nil {
			return err
		}
	}
	err = vault.Backup{Member: m.address, FromEncrypted: m.vault.Encrypted(), Secrets: secrets}.Write(path, passphrase)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s exists, and may be the only copy of another share; name a new file", path)
	}
	if err != nil {
		return err
	}
	for _, secret := range secrets {
		say(cmd, "Saved %s.", describe(secret))
	}
	return nil
}

func describe(secret vault.Secret) string {
	if secret.Kind == vault.Transport {
		return fmt.Sprintf("the transport secret of round %d", secret.Round)
	}
	return fmt.Sprintf("the share of round %d", secret.Round)
}

func restoreCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "restore FILE --from KEY",
		Short: "Put a member's share back from a backup",
		Long: `Put a member's share back from a backup.

It only adds: no other share is replaced. A running daemon finds the share by itself.
If the node answers, retired secrets are left out, and the command fails unless the member
ends up with the share that the chain expects. Secrets that were encrypted when they were
backed up are encrypted again, with the backup's passphrase if the home has none.`,
		Example: `  kited committee restore share.age --from member0
  kited committee restore share.age --from member0 --backup-passphrase-file backup.txt --offline`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return restore(cmd, args[0]) },
	}
	addBackupFlags(cmd)
	addNodeFlag(cmd)
	cmd.Flags().Bool(flags.FlagOffline, false, "Restore everything, without asking the chain")
	return cmd
}

func restore(cmd *cobra.Command, path string) error {
	m, passphrase, err := unlockMember(cmd)
	if errors.Is(err, vault.ErrWrongPassphrase) {
		return fmt.Errorf("%w; if it is lost, move that directory away and restore again", err)
	}
	if err != nil {
		return err
	}
	if passphrase == "" || flagValue(cmd, flagBackupPassphraseFile) != "" {
		if passphrase, err = passphraseFrom(cmd, flagBackupPassphraseFile, "Passphrase of the backup"); err != nil {
			return err
		}
	}
	backup, err := vault.ReadBackup(path, passphrase)
	if err != nil {
		return err
	}
	if backup.Member != m.address {
		return fmt.Errorf("%s is a backup of %.100q, not of %s; check --from", path, backup.Member, m.address)
	}
	if backup.FromEncrypted && !m.vault.Encrypted() {
		if err := setPassphrase(m.vault, passphrase); err != nil {
			return err
		}
		say(cmd, "The secrets are encrypted at rest, with the backup's passphrase.")
	}
	state, checked := viewForRestore(cmd, m)
	if err := putBack(cmd, m, backup.Secrets, func(s vault.Secret) bool { return checked && state.standing(m.address, s) == retired }); err != nil || !checked {
		return err
	}
	share, err := state.shareState(m)
	if err != nil {
		return err
	}
	if share == shareMissing || share == shareUnreadable {
		return fmt.Errorf("%s does not hold this member's share of epoch %d, made in round %d; try a later backup, or have the committee reshare",
			path, state.committee.Epoch, state.committee.Round)
	}
	say(cmd, "Share: %s.", shareAdvice[share])
	return nil
}

func viewForRestore(cmd *cobra.Command, m member) (state view, checked bool) {
	if flagValue(cmd, flags.FlagOffline) == "true" {
		return state, false
	}
	ctx, cancel := context.WithTimeout(cmd.Context(), restoreCheckTimeout)
	defer cancel()
	state, err := readView(ctx, connect(m.context))
	if err == nil && state.catchingUp {
		err = errCatchingUp
	}
	if err != nil {
		cmd.PrintErrf("Warning: not checking against the chain (%v); run `committee status` later.\n", err)
	}
	return state, err == nil
}

func putBack(cmd *cobra.Command, m member, secrets vault.Secrets, isRetired func(vault.Secret) bool) error {
	held, _, err := m.vault.Load()
	if err != nil {
		return err
	}
	for _, secret := range secrets {
		switch {
		case slices.ContainsFunc(held, func(s vault.Secret) bool { return s.FileName() == secret.FileName() }):
			say(cmd, "Kept %s, which is already there.", describe(secret))
		case isRetired(secret):
			say(cmd, "Left out %s, which is retired.", describe(secret))
		default:
			if err := m.vault.Put(secret); err != nil {
				return err
			}
			say(cmd, "Restored %s.", describe(secret))
		}
	}
	return nil
}
