"""What people read. Chat, the terminal and the workbook all show these, so they agree."""
