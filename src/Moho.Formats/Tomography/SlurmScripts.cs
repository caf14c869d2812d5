using Moho.Formats.Files;

namespace Moho.Formats.Tomography;

/// <summary>Scripts that run an ensemble as a Slurm job array, and merge it when every shard has succeeded.</summary>
internal static class SlurmScripts
{
    /// <param name="workingFolder">Where the command's relative paths start.</param>
    /// <param name="command">The program and its arguments, without the choice of shard.</param>
    public static IEnumerable<(string Name, string Text)> Of(string workingFolder, IEnumerable<string> command, int shards)
    {
        // The user's words appear only quoted, and never on an #SBATCH line, where quoting would not protect them.
        var run = $"set -eu\ncd {ShellWords.Quote(workingFolder)}\nexec {ShellWords.Join(command)} --threads \"${{SLURM_CPUS_PER_TASK:-1}}\"";
        yield return ("shards.sbatch", $$"""
            #!/bin/sh
            #SBATCH --job-name=moho-ensemble
            #SBATCH --array=1-{{shards}}
            #SBATCH --output=shard-%a.log
            #SBATCH --requeue
            {{run}} --shard "$SLURM_ARRAY_TASK_ID/{{shards}}"

            """);
        yield return ("merge.sbatch", $"""
            #!/bin/sh
            #SBATCH --job-name=moho-merge
            #SBATCH --output=merge.log
            {run} --merge

            """);
        yield return ("submit.sh", """
            #!/bin/sh
            # Arguments go to sbatch, as in: sh submit.sh --partition=short --time=30 --cpus-per-task=4
            # Submitting again runs only the members that are missing.
            set -eu
            cd "$(dirname "$0")"
            shards=$(sbatch --parsable "$@" shards.sbatch)
            merge=$(sbatch --parsable --dependency="afterok:${shards%%;*}" --kill-on-invalid-dep=yes "$@" merge.sbatch)
            echo "Submitted the shards as job $shards, and their merge as job $merge."

            """);
    }
}
