using System.Data.Common;

namespace OpcSyncIndex.History;

/// <summary>
/// Statements whose values are the parameters <c>@p0</c>, <c>@p1</c> and so on. No user's text is ever part of a
/// statement.
/// </summary>
internal static class Sql
{
    extension(DbConnection connection)
    {
        public DbCommand Command(string text, params ReadOnlySpan<object> values)
        {
            var command = connection.CreateCommand();
            command.CommandText = text;
            for (var index = 0; index < values.Length; index++)
            {
                var parameter = command.CreateParameter();
                parameter.ParameterName = $"p{index}";
                parameter.Value = values[index];
                command.Parameters.Add(parameter);
            }

            return command;
        }

        public int Execute(string text, params ReadOnlySpan<object> values)
        {
            using var command = connection.Command(text, values);
            return command.ExecuteNonQuery();
        }

        public List<T> Query<T>(string text, Func<DbDataReader, T> read, params ReadOnlySpan<object> values)
        {
            using var command = connection.Command(text, values);
            using var reader = command.ExecuteReader();
            var rows = new List<T>();
            while (reader.Read())
                rows.Add(read(reader));
            return rows;
        }

        /// <summary>The first column of the first row; null if there is none.</summary>
        public long? Number(string text, params ReadOnlySpan<object> values) =>
            connection.Query(text, row => row.IsDBNull(0) ? (long?)null : row.GetInt64(0), values).FirstOrDefault();
    }

    extension(DbDataReader row)
    {
        public byte[] GetBlob(int column) => (byte[])row.GetValue(column);

        public DateTime GetUtc(int column) => new(row.GetInt64(column), DateTimeKind.Utc);
    }
}
